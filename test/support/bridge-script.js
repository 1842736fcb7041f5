// Runs the script of a bridge page, as it was served, for the browsers that are reduced to HTTP.

const element = (tag) => ({
  tag,
  children: [],
  style: {},
  setAttribute() {},
  append(child) {
    this.children.push(child);
  },
  replaceChildren(...children) {
    this.children = children;
  },
});

/**
 * Gives nothing for any other page, or if the script throws. `request` is the fetch that the script begins with, if it makes
 * one, and `answer` hands it the response and gives the navigation that follows.
 */
function openBridge({ url, text }, { isFramed = false } = {}) {
  const [, before, script] = /^(.*?)<script[^>]*>(\{const config=.*?)<\/script>/s.exec(text) ?? [];
  if (!script || !/\/SPageServer(;|$)/.test(new URL(url).pathname)) return undefined;

  let bridge = { request: undefined };
  let respond;
  const navigation = new Promise((navigate) => {
    const submit = ({ action, children }) => {
      const form = Object.fromEntries(children.map(({ name, value }) => [name, value]));
      navigate({ url: action, method: 'POST', form, from: url });
    };
    const appendChild = (child) => {
      if (child.tag === 'main') bridge.main = child;
      return Object.assign(child, { submit: () => submit(child) });
    };
    const { search, hash } = new URL(url);
    const globals = {
      top: isFramed ? 'another window' : 'this window',
      self: 'this window',
      location: { search, hash, replace: (target) => navigate({ url: target }) },
      history: { replaceState() {} },
      document: {
        // A browser has no body yet when it runs a script that comes before the first content.
        body: /<body\b/i.test(before) ? { appendChild } : null,
        documentElement: { appendChild },
        createElement: element,
      },
      addEventListener() {},
      setTimeout() {},
      clearTimeout() {},
      fetch(target, { method, body }) {
        bridge.request = { url: target, method, form: Object.fromEntries(body), from: url };
        return new Promise((resolve) => (respond = resolve));
      },
    };
    try {
      new Function(...Object.keys(globals), script)(...Object.values(globals));
    } catch {
      bridge = undefined;
    }
  });
  if (!bridge) return undefined;
  bridge.answer = ({ status, text: body }) => {
    respond({ status, text: async () => body });
    return navigation;
  };
  return bridge;
}

module.exports = { openBridge };
