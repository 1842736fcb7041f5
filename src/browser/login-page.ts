/// <reference lib="dom" />
// Runs on the built-in login page, which also works without it.
import { awaitTripEnd } from './trip-end';

const KEPT = 'luminate-sso:login-form';

const input = (id: string) => document.getElementById(id) as HTMLInputElement;
const [userName, password] = [input('user_name'), input('password')];
const [rememberMe, reveal] = [input('remember_me'), input('reveal')];
const form = document.forms[0] as HTMLFormElement;
const showLabel = reveal.value;

function setShown(isShown: boolean): void {
  password.type = isShown ? 'text' : 'password';
  reveal.value = isShown ? (reveal.dataset.hide ?? '') : showLabel;
}

// The browser carries a `#fragment` through redirects, so adding it here keeps it for the page at
// the end.
form.action += location.hash;
for (const link of Array.from(document.querySelectorAll('a'))) {
  if (link.hreflang) link.hash = location.hash;
}
reveal.hidden = false;
reveal.addEventListener('click', () => setShown(password.type === 'password'));
// The password is hidden again before it is sent. From a text field, the browser could keep it
// among its suggestions.
form.addEventListener('submit', () => setShown(false));
form.addEventListener('submit', () => void awaitTripEnd());

// The user name waits in this tab while Luminate checks the password, so it reaches no URL or log.
// This comes last, because a browser that blocks storage throws here.
const kept = sessionStorage.getItem(KEPT);
sessionStorage.removeItem(KEPT);
if (kept && document.getElementById('problem')) {
  [userName.value, rememberMe.checked] = JSON.parse(kept) as [string, boolean];
  userName.autofocus = false;
  password.focus();
}
form.addEventListener('submit', () =>
  sessionStorage.setItem(KEPT, JSON.stringify([userName.value, rememberMe.checked])),
);
