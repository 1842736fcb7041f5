export const STYLE = `
:root { color-scheme: light dark; --page: #f3f5f7; --card: #fff; --ink: #1b2430; --soft: #515d6c;
  --line: #7d8896; --accent: #14568f; --on-accent: #fff; --alert: #a32118; --alert-back: #fdf0ee; }
@media (prefers-color-scheme: dark) {
  :root { --page: #12171e; --card: #1d252f; --ink: #eef2f6; --soft: #aab5c2; --line: #8290a0;
    --accent: #8cc2f5; --on-accent: #0d1b2a; --alert: #ffb4ab; --alert-back: #3b1d1b; }
}
* { box-sizing: border-box; }
body { margin: 0; min-height: 100vh; display: grid; place-items: center; padding: 1rem;
  background: var(--page); color: var(--ink); font: 1rem/1.5 system-ui, sans-serif; }
main { width: 100%; max-width: 26rem; padding: clamp(1.5rem, 6vw, 2.5rem); border-radius: 1rem;
  background: var(--card); box-shadow: 0 1px 2px #0000001a, 0 12px 32px #00000014;
  overflow-wrap: anywhere; }
h1 { margin: .125rem 0 .5rem; font-size: 1.625rem; line-height: 1.2; }
p { margin: 0 0 1.25rem; color: var(--soft); }
a { color: var(--accent); }
label { display: block; margin-bottom: .25rem; font-weight: 600; }
input[type=text], input[type=password] { width: 100%; margin-bottom: 1rem; padding: .7rem .75rem;
  border: 1px solid var(--line); border-radius: .5rem; background: none; color: inherit; font: inherit; }
button, .button { display: block; width: 100%; padding: .75rem; border: 1px solid transparent;
  border-radius: .5rem; background: var(--accent); color: var(--on-accent); font: inherit;
  font-weight: 600; text-align: center; text-decoration: none; cursor: pointer; }
button:hover, .button:hover { filter: brightness(1.12); }
:focus-visible { outline: 3px solid var(--accent); outline-offset: 2px; }
.site { margin: 0; font-size: .875rem; font-weight: 600; }
.check { display: flex; gap: .5rem; align-items: center; margin-bottom: 1.25rem; font-weight: 400; }
.check input { width: 1.5rem; height: 1.5rem; margin: 0; accent-color: var(--accent); }
.alert { padding: .75rem 1rem; border-left: 4px solid; border-radius: .25rem;
  background: var(--alert-back); color: var(--alert); }
.after { margin: 1.25rem 0 0; font-size: .9375rem; text-align: center; }
`;
