const RULES = ['author', 'date', 'description', 'image', 'lang', 'logo', 'publisher', 'title', 'url'];

/** metascraper with its usual rules. None of these makes a request. */
export async function loadMetascraper() {
  const rules = await Promise.all(RULES.map(async (name) => (await import(`metascraper-${name}`)).default()));
  return (await import('metascraper')).default(rules);
}
