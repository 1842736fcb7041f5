import type { LoginForm } from '../context';
import { hiddenInputs, html } from './html';
import { inline, NAMES_ITS_ORIGIN, page, type Page, type PageServices } from './layout';

const script = inline('script', 'document.forms[0].action+=location.hash');

export function loginPage(services: PageServices, form: LoginForm): Page {
  const describedBy = form.error && html`aria-describedby="problem" aria-invalid="true"`;
  return page(services, {
    title: 'Sign in',
    script,
    head: NAMES_ITS_ORIGIN,
    content: html`<p>Use your supporter account.</p>
      ${form.error && html`<p id="problem" class="alert" role="alert">${form.error}</p>`}
      <form method="post" action="${form.action}">
        ${hiddenInputs(form.fields)}
        <label for="user_name">User name</label>
        <input
          type="text"
          id="user_name"
          name="user_name"
          autocomplete="username"
          autocapitalize="none"
          spellcheck="false"
          required
          autofocus
          ${describedBy}
        />
        <label for="password">Password</label>
        <input
          type="password"
          id="password"
          name="password"
          autocomplete="current-password"
          required
          ${describedBy}
        />
        <label class="check"
          ><input type="checkbox" name="remember_me" value="true" /> Remember me</label
        >
        <button type="submit">Sign in</button>
      </form>
      <p class="after">
        <a href="${form.passwordHelpUrl}">Forgot your user name or password?</a>
      </p>`,
  });
}
