import axe from 'axe-core';

/** The words that do not fit on one line, other than at a hyphen. It runs in the page. */
const BROKEN_WORDS = `(() => {
  const broken = [];
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    for (const { 0: word, index } of walker.currentNode.data.matchAll(/[\\p{L}\\d_’']+/gu)) {
      const range = new Range();
      range.setStart(walker.currentNode, index);
      range.setEnd(walker.currentNode, index + word.length);
      if (new Set([...range.getClientRects()].map(({ top }) => top)).size > 1) broken.push(word);
    }
  }
  return broken;
})()`;

/** Saves a screenshot, and expects the page to be accessible, to fit, and to have its images. */
export async function inspect(page, name) {
  // Not the load event, which a page that has sent its form never fires.
  await page.waitForFunction(
    () =>
      document.readyState === 'complete' && [...document.images].every((image) => image.complete),
  );
  await page.screenshot({ path: `reports/screenshots/${name}.png`, fullPage: true });
  const { violations } = await page.evaluate(`${axe.source}; axe.run()`);
  expect({
    name,
    violations: violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
    overflow: await page.evaluate('document.documentElement.scrollWidth > innerWidth'),
    brokenWords: await page.evaluate(BROKEN_WORDS),
    lostImages: await page.evaluate('[...document.images].filter((i) => !i.naturalWidth).length'),
  }).toEqual({ name, violations: [], overflow: false, brokenWords: [], lostImages: 0 });
}
