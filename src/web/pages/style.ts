import { inkOn, mix, readableOn, WHITE } from './colors';

/** The pages' CSS, in the app's colour. docs/pages.md lists the variables. */
export function styleFor(color: string): string {
  const darkCard = mix('#1e2124', color, 0.05);
  const darkAccent = readableOn(darkCard, color, 7);
  return `
:root { color-scheme: light dark; --sso-font: system-ui, sans-serif; --sso-radius: .5rem;
  --sso-page: ${mix('#f7f7f6', color, 0.06)}; --sso-card: ${WHITE}; --sso-text: #1d2226;
  --sso-soft-text: #505860; --sso-line: #7d858d; --sso-link: ${readableOn(WHITE, color, 5)};
  --sso-button: ${color}; --sso-button-text: ${inkOn(color)};
  --sso-alert: #a32118; --sso-alert-back: #fdf0ee; }
@media (prefers-color-scheme: dark) {
  :root { --sso-page: ${mix('#111315', color, 0.05)}; --sso-card: ${darkCard}; --sso-text: #eff1f3;
    --sso-soft-text: #b6bcc2; --sso-line: #8a929a; --sso-link: ${darkAccent};
    --sso-button: ${darkAccent}; --sso-button-text: ${inkOn(darkAccent)};
    --sso-alert: #ffb4ab; --sso-alert-back: #3b1d1b; }
}${RULES}`;
}

const RULES = `
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body { margin: 0; min-height: 100vh; display: grid; grid-template-columns: minmax(0, 28rem);
  place-content: center; padding: 1rem; background: var(--sso-page); color: var(--sso-text);
  font: 1.0625rem/1.5 var(--sso-font); }
main { padding: clamp(1.25rem, 6vw, 2.5rem); border-top: .375rem solid var(--sso-button);
  border-radius: calc(2 * var(--sso-radius)); background: var(--sso-card);
  box-shadow: 0 1px 2px #0000001a, 0 12px 32px #00000014; overflow-wrap: break-word; }
h1 { margin: 0 0 .5rem; font-size: clamp(1.375rem, 6.5vw, 1.75rem); line-height: 1.2;
  text-wrap: balance; }
p { margin: 0 0 1.25rem; color: var(--sso-soft-text); }
a { color: var(--sso-link); }
code { font-size: .875rem; white-space: nowrap; }
label { display: block; margin-bottom: .25rem; font-weight: 600; }
input[type=text], input[type=password] { display: block; width: 100%; margin-bottom: 1rem;
  padding: .7rem .75rem; border: 1px solid var(--sso-line); border-radius: var(--sso-radius);
  background: none; color: inherit; font: inherit; }
button, .button { display: block; width: 100%; margin-top: .75rem; padding: .75rem;
  border: 1px solid var(--sso-link); border-radius: var(--sso-radius); background: var(--sso-button);
  color: var(--sso-button-text); font: inherit; font-weight: 600; text-align: center;
  text-decoration: none; text-wrap: balance; cursor: pointer; }
button:hover, .button:hover { text-decoration: underline; }
:focus-visible { outline: 3px solid var(--sso-link); outline-offset: 2px; }
h1:focus-visible { outline: none; }
.secondary { background: none; color: var(--sso-link); }
.site { display: flex; flex-wrap: wrap; gap: .5rem .75rem; align-items: center;
  color: var(--sso-text); font-size: 1.125rem; font-weight: 700; }
.site span { min-width: 0; }
.site img { max-width: 100%; height: 3rem; padding: .25rem; border-radius: var(--sso-radius);
  background: #fff; object-fit: contain; }
.reveal { display: block; margin: -.75rem 0 .25rem auto; padding: .375rem 0; border: 0;
  background: none; color: var(--sso-link); font: inherit; font-size: 1rem;
  text-decoration: underline; cursor: pointer; max-width: 100%; white-space: normal; }
.check { display: flex; gap: .5rem; align-items: center; margin-bottom: 1.25rem; font-weight: 400; }
.check input { flex: none; width: 1.5rem; height: 1.5rem; margin: 0; accent-color: var(--sso-link); }
.alert { padding: .75rem 1rem; border-left: 4px solid; border-radius: .25rem;
  background: var(--sso-alert-back); color: var(--sso-alert); }
.notice { margin: 0 0 1.25rem; padding: .75rem 1rem; border-left: 4px solid var(--sso-link);
  border-radius: .25rem; background: var(--sso-page); }
.notice p { margin: 0; color: var(--sso-text); text-align: start; }
.notice p + p { margin-top: .75rem; }
.alert:focus-visible { outline: none; }
button:disabled { opacity: .6; cursor: default; text-decoration: none; }
button:disabled + .while-unsent { display: none; }
.after { margin: 1rem 0 0; font-size: 1rem; text-align: center; text-wrap: balance; }
.after a + a { display: inline-block; margin-left: 1rem; }
/* A noscript element has children only while JavaScript is off. */
.relay noscript:has(p) ~ *, .relay h1:has(+ noscript p) { display: none; }
.relay main { animation: wait 1s step-end; }
/* This is a phone at 200% zoom. */
@media (max-width: 15rem) {
  body { padding: 0; font-size: 1rem; }
  main { padding: .625rem; border-radius: 0; }
  h1, .site { font-size: 1.125rem; }
  code { font-size: .75rem; }
  .alert, .notice, button, .button { padding: .5rem; }
  .after a + a { margin-left: .5rem; }
}
@keyframes wait { from { visibility: hidden; } to { visibility: hidden; } }
`;
