import { scratchFolder } from '../support/scratch';
import { openFirefox } from './firefox';
import { openChromium } from './two-sites';
import { openWebKit } from './webkit';

const byKeyboard = (page) => ({
  evaluate: (code) => page.evaluate(code),
  type: (selector, text) => page.type(selector, text),
  click: (selector) => page.evaluate(`document.querySelector('${selector}').click()`),
});

/** Each opens a tab that can be driven in the same way. All three block third-party cookies. */
export const BROWSERS = {
  Chromium: async () => byKeyboard((await openChromium()).page),
  async Firefox() {
    const preferences = {
      'browser.download.folderList': 2,
      'browser.download.dir': scratchFolder(),
      'network.cookie.cookieBehavior': 1,
    };
    return byKeyboard((await openFirefox(preferences)).page);
  },
  WebKit: openWebKit,
};
