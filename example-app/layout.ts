import type { Request } from 'express';
import type { SimulatedPerson } from 'express-luminate-sso/testing';
import { TEXTS, textsFor, type Texts } from './texts';

export interface Demo {
  people: SimulatedPerson[];
  loginUrl: string;
}

export type View = (req: Request, texts: Texts) => { title: string; body: string };

export function escape(text = ''): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function render(view: View, req: Request, demo?: Demo): string {
  const t = textsFor(req.originalUrl);
  const other = t === TEXTS.en ? TEXTS.fr : TEXTS.en;
  const { title, body } = view(req, t);
  const { user, loginUrl, logoutUrl } = req.luminate;
  const pages = { '/': t.home, '/members': t.members, '/board': t.board, '/live': t.live };
  const links = Object.entries(pages).map(
    ([path, name]) =>
      `<a href="${t.root}${path}"${path === req.path ? ' aria-current="page"' : ''}>${name}</a>`,
  );
  // The /auth routes have no language in their path, so the links to them name it.
  const query = (returnTo: string) =>
    escape(new URLSearchParams({ returnTo: t.root + returnTo, locale: t.locale }).toString());

  return `<!doctype html>
<html lang="${tagOf(t)}">
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title>${title} · ${t.siteName}</title>
  <link rel="stylesheet" href="/site.css">
  <link rel="icon" href="/logo.svg">
  ${demo ? demoNotice(demo, t) : ''}
  <header>
    <a class="brand" href="${t.root}/"><img src="/logo.svg" alt="" width="36" height="36">${t.siteName}</a>
    <nav aria-label="${t.pages}">
      ${links.join('')}
      <a href="${other.root}${escape(req.path)}" lang="${tagOf(other)}">${other.languageName}</a>
    </nav>
    <form id="sign-out" method="post" action="${logoutUrl}?${query('/')}" ${user ? '' : 'hidden'}>
      <button class="quiet">${t.signOut}</button>
    </form>
    <a id="sign-in" class="button quiet" href="${loginUrl}?${query(req.path)}" ${user ? 'hidden' : ''}>${t.signIn}</a>
  </header>
  <main>${body}</main>
  <footer>${t.footer}</footer>
</html>`;
}

function tagOf({ locale }: Texts): string {
  return locale.replace('_', '-');
}

function demoNotice({ people, loginUrl }: Demo, t: Texts): string {
  const accounts = people.map(
    ({ userName, password }) => `<code>${escape(userName)} / ${escape(password)}</code>`,
  );
  return `<aside class="demo">
    <details>
      <summary>${t.demo} <u>${t.demoAccounts}</u></summary>
      ${accounts.join(' ')}
      <a href="${escape(loginUrl)}" target="_blank">${t.demoLogin}</a>
    </details>
  </aside>`;
}
