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

function onSending({ formData }: Partial<FormDataEvent>): void {
  // A phone's keyboard puts a space after a word. A password may really end in one.
  userName.value = userName.value.trim();
  formData?.set('user_name', userName.value);
  // From a text field, the browser could keep the password among its suggestions.
  setShown(false);
  void awaitTripEnd();
  // The user name waits in this tab while Luminate checks the password, so it reaches no URL or
  // log.
  sessionStorage.setItem(KEPT, JSON.stringify([userName.value, rememberMe.checked]));
}

// The browser carries a `#fragment` through redirects, so adding it here keeps it for the page at
// the end.
form.action += location.hash;
for (const link of Array.from(document.querySelectorAll('a'))) {
  if (link.hreflang) link.hash = location.hash;
}
reveal.hidden = false;
reveal.addEventListener('click', () => setShown(password.type === 'password'));
// A password manager may call `form.submit()`, which fires only the second of these events.
for (const type of ['submit', 'formdata']) form.addEventListener(type, onSending);

// This comes last, because a browser that blocks storage throws here.
const kept = sessionStorage.getItem(KEPT);
sessionStorage.removeItem(KEPT);
if (kept && document.getElementById('problem')) {
  [userName.value, rememberMe.checked] = JSON.parse(kept) as [string, boolean];
  userName.autofocus = false;
  password.focus();
}
