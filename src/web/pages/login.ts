import { LOGIN_PAGE } from '../../browser/built';
import type { LoginForm } from '../../request-types';
import { contactLine, referenceLine } from './error';
import { hiddenInputs, html, inline } from './html';
import type { Language } from './choose-language';
import { KEEPS_FRAGMENT } from './keep-fragment';
import { NAMES_ITS_ORIGIN, type Page } from './layout';
import { signedInNotice } from './signed-in-notice';
import { tripEndTemplate, type TripStatus } from './trip-end';

const script = inline('script', LOGIN_PAGE);

interface Details {
  /** Shown beside an error, if there is a sign-in log. */
  readonly reference: string | undefined;
  /** The addresses of this page in the site's other languages. */
  readonly others: { language: Language; url: string }[];
  readonly status: TripStatus;
  readonly sessionUrl: string;
  /** Leads on to the page that was wanted, once another tab has signed somebody in. */
  readonly onwardUrl: string;
}

export function loginPage(
  language: Language,
  form: LoginForm,
  { reference, others, status, sessionUrl, onwardUrl }: Details,
): Page {
  const { text, brand } = language;
  const { action, fields, error, passwordHelpUrl, registerUrl } = form;
  const describedBy = error && html`aria-describedby="problem" aria-invalid="true"`;
  const goOn = html`<a class="button" href="${onwardUrl}" ${KEEPS_FRAGMENT}>${text.goToPage}</a>`;
  return {
    language,
    title: text.signIn,
    script,
    head: NAMES_ITS_ORIGIN,
    content: html`<p>${text.signInIntro}</p>
      ${signedInNotice(language, sessionUrl, goOn)}
      ${error && html`<p id="problem" class="alert" role="alert" tabindex="-1" autofocus>${error}</p>`}
      <form method="post" action="${action}" ${KEEPS_FRAGMENT}>
        ${hiddenInputs(fields)}
        <label for="user_name">${text.userName}</label>
        <input
          type="text"
          id="user_name"
          name="user_name"
          autocomplete="username"
          autocapitalize="none"
          spellcheck="false"
          required
          ${!error && html`autofocus`}
          ${describedBy}
        />
        <label for="password">${text.password}</label>
        <input
          type="password"
          id="password"
          name="password"
          autocomplete="current-password"
          autocapitalize="none"
          spellcheck="false"
          required
          ${describedBy}
        />
        <input
          type="button"
          id="reveal"
          class="reveal"
          value="${text.showPassword}"
          data-hide="${text.hidePassword}"
          aria-controls="password"
          hidden
        />
        <label class="check">
          <input type="checkbox" id="remember_me" name="remember_me" value="true" />
          ${text.rememberMe}
        </label>
        <button type="submit">${text.signIn}</button>
      </form>
      ${registerUrl && html`<a class="button secondary" href="${registerUrl}">${text.createAccount}</a>`}
      <p class="after"><a href="${passwordHelpUrl}">${text.passwordHelp}</a></p>
      <p class="after">
        <a href="${brand.homeUrl}">${text.home}</a
        >${others.map(({ language: { tag, text }, url }) => html` <a href="${url}" lang="${tag}" hreflang="${tag}">${text.languageName}</a>`)}
      </p>
      ${error && contactLine(language)}${error && referenceLine(language, reference)}
      ${tripEndTemplate(language, status)}`,
  };
}
