import { readFileSync } from 'node:fs';
import Handlebars from 'handlebars';
import { packagePath, packageVersion } from './files.ts';

const source = (name: string): string => readFileSync(packagePath('templates', 'pages', name), 'utf8');
const compiled = new Map<string, Handlebars.TemplateDelegate>();

function template(name: string): Handlebars.TemplateDelegate {
  const own = compiled.get(name) ?? Handlebars.compile(source(`${name}.hbs`), { strict: true });
  compiled.set(name, own);
  return own;
}

/** A page from templates/pages, with its styles inside, so that it works offline. */
export function renderPage(name: string, values: object): string {
  const partials = Object.fromEntries(
    ['layout', 'notices', 'table', 'figures'].map((partial) => [partial, template(partial)]),
  );
  return template(name)({ ...values, version: packageVersion(), style: source('page.css') }, { partials });
}
