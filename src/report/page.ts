import { readFileSync } from 'node:fs';
import Handlebars from 'handlebars';
import { packagePath, packageVersion } from '../io/files.ts';
import type { Table } from './table.ts';

const source = (name: string): string => readFileSync(packagePath('templates', 'pages', name), 'utf8');

/** A table with each cell knowing its column's alignment, as the "table" partial wants it. */
export function htmlTable({ title, columns, rows }: Table): object {
  return { title, columns, rows: rows.map((row) => row.map((text, i) => ({ text, isNumber: columns[i].isNumber }))) };
}

/** One page with its figures and styles inside, so that it works offline and by itself. */
export function renderPage(name: string, values: object): string {
  const compile = (file: string): Handlebars.TemplateDelegate =>
    Handlebars.compile(source(`${file}.hbs`), { strict: true });
  const partials = { table: compile('table'), figures: compile('figures') };
  return compile(name)({ ...values, version: packageVersion(), style: source('page.css') }, { partials });
}
