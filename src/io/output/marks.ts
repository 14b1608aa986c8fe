// Marks by which pages are known that were written before output had a record.

/** Reports, previews and companion pages have had this footer in every release. */
export function isMadeByMushrakit(html: string): boolean {
  return html.includes('<footer>Made with mushrakit ');
}
