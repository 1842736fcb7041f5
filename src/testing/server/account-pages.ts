import type { Call } from './call';
import { nextUrlInput, sendPage } from './pages';

/** `ConsProfileUser`: registration, or the profile of whoever is logged in. */
export function serveProfile(call: Call): void {
  const person = call.site.person(call.visitor());
  const { NEXTURL: nextUrl, first_name: firstName } = call.parameters;
  if (!person) return serveRegistration(call);
  if (call.req.method !== 'POST') {
    return sendPage(call, 200, 'Your profile', form(call, '', 'Save'));
  }
  person.firstName = firstName;
  if (nextUrl) call.leaveFor(nextUrl);
  else sendPage(call, 200, 'Your profile is saved', '');
}

function serveRegistration(call: Call): void {
  const { site, req, parameters } = call;
  const { NEXTURL: nextUrl, user_name: userName, password, first_name: firstName } = parameters;
  const { people } = site.config;
  const isFree = people.every((person) => person.userName !== userName);

  if (req.method === 'POST' && userName && password && isFree) {
    const highest = people
      .map(({ consId }) => BigInt(consId))
      .reduce((a, b) => (a > b ? a : b), 0n);
    people.push({ consId: String(highest + 1n), userName, password, firstName });
    if (site.switches.registrationLogsIn) call.logInWithPassword();
    if (nextUrl) return call.leaveFor(nextUrl);
    return sendPage(call, 200, 'Thank you for registering', '');
  }

  const problem = '<p role="alert"><strong>Choose another user name, and a password.</strong></p>';
  const account = `<p><label>User name<br><input name="user_name" required></label></p>
    <p><label>Password<br><input name="password" type="password" required></label></p>`;
  const content = (req.method === 'POST' ? problem : '') + form(call, account, 'Register');
  sendPage(call, 200, 'Register', content);
}

function form(call: Call, moreInputs: string, button: string): string {
  return `<form method="post" action="ConsProfileUser">
    ${nextUrlInput(call)}
    <p><label>First name<br><input name="first_name"></label></p>
    ${moreInputs}
    <button>${button}</button>
  </form>`;
}
