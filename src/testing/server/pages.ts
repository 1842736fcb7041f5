import { escapeMarkup } from './answer';
import type { Call } from './call';

/** `UserLogin`: the hosted login page, its password help and its logout link. */
export function serveUserLogin(call: Call): void {
  const { NEXTURL: nextUrl = '', CMD: command, logout } = call.parameters;
  if (command === 'ForgotLogin') return servePasswordHelp(call);
  if (logout) call.logOut();

  const isAttempt = call.req.method === 'POST';
  const consId = isAttempt ? call.logInWithPassword() : call.visitor();
  if (nextUrl && (consId || logout)) return call.leaveFor(nextUrl);
  if (consId) {
    return sendPage(
      call,
      200,
      'You are logged in',
      `<p>Your cons_id is ${consId}.</p><p><a href="UserLogin?logout=logout">Log out</a></p>`,
    );
  }

  sendPage(
    call,
    200,
    'Log in',
    `${isAttempt ? '<p role="alert"><strong>The user name or password is wrong.</strong></p>' : ''}
    <form method="post" action="UserLogin">
      ${nextUrlInput(call)}
      <p><label>User name<br><input name="user_name" required></label></p>
      <p><label>Password<br><input name="password" type="password" required></label></p>
      <p><label><input name="remember_me" type="checkbox" value="true"> Remember me</label></p>
      <button>Log in</button>
    </form>`,
  );
}

function servePasswordHelp(call: Call): void {
  const content =
    call.req.method === 'POST'
      ? '<p>A real site would now send an email.</p>'
      : `<form method="post" action="UserLogin?CMD=ForgotLogin">
          <p><label>Email<br><input name="email" type="email" required></label></p>
          <button>Send my user name and a reset link</button>
        </form>`;
  sendPage(call, 200, 'Password help', content);
}

export function nextUrlInput({ parameters }: Call): string {
  return `<input type="hidden" name="NEXTURL" value="${escapeMarkup(parameters.NEXTURL ?? '')}">`;
}

export function sendPage({ res }: Call, status: number, title: string, content: string): void {
  res.writeHead(status, { 'content-type': 'text/html; charset=utf-8' }).end(`<!DOCTYPE html>
<html lang="en">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title>${title} · Luminate simulator</title>
  <style>
    body { max-width: 24rem; margin: 3rem auto; padding: 0 1rem; font: 1rem/1.5 system-ui, sans-serif }
    header { padding: .5rem 1rem; background: #fff3c4 }
    input, button { padding: .5rem; font: inherit }
  </style>
  <header>Luminate simulator: not a real site</header>
  <main><h1>${title}</h1>${content}</main>
</html>`);
}
