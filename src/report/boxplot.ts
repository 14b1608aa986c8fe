// Vega-Lite's own boxplot mark computes other quartiles, so this layers plain marks over the analysis's numbers.
import { parse, View } from 'vega';
import { compile, type TopLevelSpec } from 'vega-lite';
import type { ConditionSummary } from '../analysis/summaries.ts';

const BANDS = ['Bad', 'Poor', 'Fair', 'Good', 'Excellent'];
const INK = '#222222';
const ROW_HEIGHT = 26;
const LONGEST_LABEL = 48;

export interface BoxplotOptions {
  title: string;
  subtitle: string;
  /** Every condition of the report, top to bottom, so that all figures line up and share their colours. */
  rows: { id: string; color: string }[];
}

/** XML forbids control characters even when they are escaped. */
function label(text: string, longest: number): string {
  const letters = [...text.replace(/[\p{Cc}\ufffe\uffff]/gu, ' ')];
  if (letters.length <= longest) return letters.join('');
  // Long names tend to differ at one end or the other.
  return `${letters.slice(0, longest / 2).join('')}…${letters.slice(1 - longest / 2).join('')}`;
}

function specOf(conditions: ConditionSummary[], { title, subtitle, rows }: BoxplotOptions): TopLevelSpec {
  // Marks are placed by row number, so that no name is ever used as a key or in an expression.
  const named = rows.map(({ id, color }, row) => ({
    row,
    color,
    name: label(id, LONGEST_LABEL),
    summary: conditions.find((c) => c.id === id),
  }));
  const boxes = named.flatMap(({ row, color, summary }) => (summary ? [{ ...summary, row, color }] : []));
  const outliers = boxes.flatMap(({ row, outliers: scores }) => [...new Set(scores)].map((score) => ({ row, score })));
  const scale = { domain: [0, 100], nice: false };
  const axis = { values: [0, 20, 40, 60, 80, 100], title: 'Score', gridColor: '#dddddd' };
  const x = (field: string) => ({ field, type: 'quantitative' as const, scale, axis });
  const y = { field: 'row', type: 'ordinal' as const, scale: { domain: named.map(({ row }) => row) }, axis: null };
  return {
    width: 330,
    height: ROW_HEIGHT * rows.length,
    background: 'white',
    padding: { left: 14, right: 8, top: 8, bottom: 6 },
    title: { text: label(title, LONGEST_LABEL), subtitle, anchor: 'start', frame: 'group', fontSize: 14, offset: 8 },
    config: {
      font: 'Helvetica, Arial, sans-serif',
      aria: false,
      axis: { labelFontSize: 11, titleFontSize: 11, titleFontWeight: 'normal' },
      view: { stroke: '#bbbbbb' },
    },
    data: { values: boxes },
    layer: [
      { mark: { type: 'rule', color: INK }, encoding: { y, x: x('whiskerLow'), x2: { field: 'whiskerHigh' } } },
      ...['whiskerLow', 'whiskerHigh'].map((field) => ({
        mark: { type: 'tick' as const, color: INK, size: 8, opacity: 1 },
        encoding: { y, x: x(field) },
      })),
      {
        mark: { type: 'bar', size: 16, stroke: INK, strokeWidth: 0.8 },
        encoding: { y, x: x('q1'), x2: { field: 'q3' }, fill: { field: 'color', type: 'nominal', scale: null } },
      },
      { mark: { type: 'tick', color: INK, size: 16, thickness: 2.5, opacity: 1 }, encoding: { y, x: x('median') } },
      {
        data: { values: outliers },
        mark: { type: 'point', color: INK, size: 16, strokeWidth: 0.8, opacity: 1 },
        encoding: { y, x: x('score') },
      },
      {
        data: { values: named.map(({ row, name }) => ({ row, name })) },
        mark: { type: 'text', align: 'right', x: -8, fontSize: 12, color: INK },
        encoding: { y, text: { field: 'name' } },
      },
      {
        data: { values: BANDS.map((band, i) => ({ band, score: 10 + 20 * i })) },
        mark: { type: 'text', y: -8, fontSize: 11, color: '#555555' },
        encoding: { x: x('score'), text: { field: 'band' } },
      },
    ],
  };
}

export async function boxplotSvg(conditions: ConditionSummary[], options: BoxplotOptions): Promise<string> {
  const view = new View(parse(compile(specOf(conditions, options)).spec), { renderer: 'none' });
  try {
    return await view.toSVG();
  } finally {
    view.finalize();
  }
}
