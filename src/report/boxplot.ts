// Vega-Lite's own boxplot mark computes other quartiles, so this layers plain marks over the analysis's numbers.
import type { ConditionSummary } from '../analysis/summaries.ts';
import { type Chart, COLUMN_WIDTH, INK, PADDING, rowLabels } from './chart.ts';

const BANDS = ['Bad', 'Poor', 'Fair', 'Good', 'Excellent'];
/** Leaves each band room for its name. */
const WIDEST_LABEL = 108;
/** Pixels from a row's centre. */
const [BOX_OFFSET, MEAN_OFFSET] = [-3.5, 7];

/** `rows` are all the report's conditions, top to bottom, so that its figures line up. */
export function boxplot(conditions: ConditionSummary[], rows: { id: string; color: string }[]): Chart {
  const { y, ...labels } = rowLabels(
    rows.map(({ id }) => id),
    WIDEST_LABEL,
    27,
  );
  const onScale = (score: number): number => Math.max(0, Math.min(100, score));
  const boxes = rows.flatMap(({ id, color }, row) =>
    conditions
      .filter((summary) => summary.id === id)
      .map((summary) => ({
        ...summary,
        row,
        color,
        ciLow: onScale(summary.ciLow ?? summary.mean),
        ciHigh: onScale(summary.ciHigh ?? summary.mean),
        // Closer outliers than this are one circle anyway.
        outliers: [...new Set(summary.outliers.map((score) => Math.round(10 * score) / 10))],
      })),
  );
  const scale = { domain: [0, 100], nice: false };
  const axis = { values: [0, 20, 40, 60, 80, 100], title: 'Score', labelFlush: false };
  const x = (field: string) => ({ field, type: 'quantitative' as const, scale, axis });
  const span = (from: string, to: string) => ({ y, x: x(from), x2: { field: to } });
  const line = { color: INK, opacity: 1, yOffset: BOX_OFFSET };
  const range = { type: 'rule' as const, color: INK, y2Offset: BOX_OFFSET };
  return {
    width: Math.floor(COLUMN_WIDTH - 2 * PADDING - labels.width - 11),
    height: labels.height,
    data: { values: boxes },
    layer: [
      { mark: { ...range, yOffset: BOX_OFFSET, strokeWidth: 0.8 }, encoding: span('whiskerLow', 'whiskerHigh') },
      ...['whiskerLow', 'whiskerHigh'].map((field) => ({
        mark: { type: 'tick' as const, ...line, size: 6, thickness: 0.8 },
        encoding: { y, x: x(field) },
      })),
      {
        mark: { type: 'bar', size: 12, stroke: INK, strokeWidth: 0.7, yOffset: BOX_OFFSET },
        encoding: { ...span('q1', 'q3'), fill: { field: 'color', type: 'nominal', scale: null } },
      },
      { mark: { type: 'tick', ...line, size: 12, thickness: 2 }, encoding: { y, x: x('median') } },
      {
        data: { values: boxes.flatMap(({ row, outliers }) => outliers.map((score) => ({ row, score }))) },
        mark: { type: 'point', ...line, size: 10, strokeWidth: 0.6 },
        encoding: { y, x: x('score') },
      },
      {
        mark: { ...range, yOffset: MEAN_OFFSET, y2Offset: MEAN_OFFSET, strokeWidth: 1.3 },
        encoding: span('ciLow', 'ciHigh'),
      },
      {
        mark: { type: 'point', ...line, yOffset: MEAN_OFFSET, shape: 'diamond', filled: true, size: 34 },
        encoding: { y, x: x('mean') },
      },
      labels.layer,
      {
        data: { values: BANDS.map((band, i) => ({ band, score: 10 + 20 * i })) },
        mark: { type: 'text', y: -7, fontSize: 9.5, color: '#555555' },
        encoding: { x: x('score'), text: { field: 'band' } },
      },
    ],
  };
}
