import express from 'express';

/** Libraries that load pages and send forms by script, and what a page needs to be run by each. */
export const LIBRARIES = {
  'Turbo 8': { file: '@hotwired/turbo/dist/turbo.es2017-umd.js', body: '', global: 'Turbo' },
  'htmx 2': { file: 'htmx.org/dist/htmx.js', body: 'hx-boost="true"', global: 'htmx' },
  'htmx 4': { file: 'htmx4/dist/htmx.js', body: 'hx-boost:inherited="true"', global: 'htmx' },
};

/** Routes for `startTwoSites`, whose every page is run by the library. */
export function runBy(name, { part = '', attribute = '' } = {}) {
  const { file, body } = LIBRARIES[name];
  const page = (req) => `<!doctype html><html lang="en">
    <head><title>Partner</title><script src="/library.js"></script></head>
    <body ${body} ${attribute}>
      <h1>${req.luminate.user?.consId ?? 'anonymous'}</h1>
      <a href="/members/page?a=1">Members</a> <a href="/auth/login?returnTo=/back">Sign in</a>
      <a href="/board">Board</a>
      <form method="post" action="/auth/logout"><button>Sign out</button></form>
      <form method="post" action="/members/note"><textarea name="note"></textarea><button>Save</button></form>
      ${part}
    </body></html>`;
  return (app) => {
    app.get('/library.js', (_req, res) => res.sendFile(`node_modules/${file}`, { root: '.' }));
    app.post('/members/note', express.urlencoded(), (req, res) =>
      res.redirect(303, `/saved?${new URLSearchParams(req.body)}`),
    );
    app.use((req, res) => res.send(page(req)));
  };
}

/** Waits until the library has taken the page over. */
export async function whenRunning(tab, name) {
  await tab.waitForLoadState();
  await tab.waitForFunction((global) => global in globalThis, LIBRARIES[name].global);
}
