// Runs on the built-in login page, which also works without it.
import './keep-fragment';
import { keepLogin, takeKeptLogin } from './kept-login';
import { watchSignIn } from './signed-in-notice';
import { awaitTripEnd } from './trip-end';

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
  keepLogin([userName.value, rememberMe.checked]);
}

function emptyForm(): void {
  form.reset();
  setShown(false);
}

// Luminate's registration form would drop a `#fragment`, so it goes into the address that follows.
const register = document.querySelector<HTMLAnchorElement>('a[href*="ConsProfileUser?NEXTURL="]');
if (register) {
  register.href = register.href.replace(
    /NEXTURL=[^&]*/,
    (pair) => pair + encodeURIComponent(location.hash),
  );
}

reveal.hidden = false;
reveal.addEventListener('click', () => setShown(password.type === 'password'));
// A password manager may call `form.submit()`, which fires only the second of these events.
for (const type of ['submit', 'formdata']) form.addEventListener(type, onSending);
watchSignIn(document);

// After Back, somebody else may be at the browser. It may show this very page again, or a new one
// with the old values put back.
const [arrival] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
const cameBack = arrival?.type === 'back_forward';
let hasTyped = false;
form.addEventListener('keydown', () => (hasTyped = true));
addEventListener('pagehide', emptyForm);
addEventListener('pageshow', ({ persisted }) => {
  // A new page is shown only once its logo has loaded, and the visitor may have begun by then.
  if (!persisted && (!cameBack || hasTyped)) return;
  emptyForm();
  takeKeptLogin();
});

const kept = takeKeptLogin();
const problem = document.getElementById('problem');
if (problem) {
  if (kept && !cameBack) [userName.value, rememberMe.checked] = kept;
  // The field takes the keys, but on a small screen the error is what must be in view.
  problem.autofocus = false;
  (userName.value ? password : userName).focus({ preventScroll: true });
  problem.scrollIntoView({ block: 'nearest' });
}
