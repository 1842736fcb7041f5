import type { Request } from 'express';
import type { LuminateContext } from 'express-luminate-sso';
import type { SimulatedPerson } from 'express-luminate-sso/testing';

export interface Demo {
  people: SimulatedPerson[];
  loginUrl: string;
}

export type View = (luminate: LuminateContext) => { title: string; body: string };

const PAGES = { '/': 'Home', '/members': 'Members', '/board': 'Board', '/live': 'Live' };

export function escape(text = ''): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function layout({ title, body }: ReturnType<View>, req: Request, demo?: Demo): string {
  const { user, loginUrl, logoutUrl } = req.luminate;
  const links = Object.entries(PAGES).map(
    ([path, name]) =>
      `<a href="${path}"${path === req.path ? ' aria-current="page"' : ''}>${name}</a>`,
  );
  return `<!doctype html>
<html lang="en">
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title>${title} · Example River Trust</title>
  <link rel="stylesheet" href="/site.css">
  <link rel="icon" href="/river.svg">
  ${demo ? demoNotice(demo) : ''}
  <header>
    <a class="brand" href="/">Example River Trust</a>
    <nav aria-label="Pages">${links.join('')}</nav>
    <form id="sign-out" method="post" action="${logoutUrl}" ${user ? '' : 'hidden'}>
      <button class="quiet">Sign out</button>
    </form>
    <a id="sign-in" class="button quiet" href="${loginUrl}?returnTo=${encodeURIComponent(req.path)}" ${user ? 'hidden' : ''}>Sign in</a>
  </header>
  <main>${body}</main>
  <footer>A made-up charity that shows express-luminate-sso at work.</footer>
</html>`;
}

function demoNotice({ people, loginUrl }: Demo): string {
  const accounts = people.map(
    ({ userName, password }) =>
      `<code>${escape(userName)}</code> / <code>${escape(password)}</code>`,
  );
  return `<aside class="demo">
    <strong>This runs on a simulator, not a real Luminate site.</strong>
    Sign in as ${accounts.join(' or ')}.
    <a href="${escape(loginUrl)}" target="_blank">Open the simulator's own login</a>
  </aside>`;
}
