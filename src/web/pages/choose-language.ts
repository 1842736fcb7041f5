import type { Request } from 'express';
import {
  languageOf,
  MESSAGES,
  type LanguageCode,
  type LuminateLocale,
  type LuminateSsoMessages,
} from '../../languages';
import { queryValue } from '../http/request-input';
import type { Services } from '../services';

type Uses = Pick<Services, 'settings' | 'reporter'>;

export interface Language {
  /** For `s_locale` and for our own links. Without the `locales` option there is none. */
  readonly locale: LuminateLocale | undefined;
  /** For `<html lang>`. */
  readonly tag: string;
  readonly text: LuminateSsoMessages;
}

/** Decides which language a visitor is spoken to in. */
export class Languages {
  readonly #services: Uses;
  readonly #offered: Language[];
  readonly #fallback: Language;

  constructor(services: Uses) {
    const { locales = [], pages } = services.settings;
    const textsOf = (code: LanguageCode) => {
      const own = Object.entries<string | undefined>(pages.messages?.[code] ?? {});
      return { ...MESSAGES[code], ...Object.fromEntries(own.filter(([, text]) => text)) };
    };
    this.#services = services;
    this.#offered = locales.map((locale) => ({
      locale,
      tag: locale.replace('_', '-'),
      text: textsOf(languageOf(locale)),
    }));
    this.#fallback = this.#offered[0] ?? { locale: undefined, tag: 'en', text: textsOf('en') };
  }

  /** The language of a locale that was chosen earlier, as a trip's is. */
  of(locale: unknown): Language {
    return this.#find(locale) ?? this.#fallback;
  }

  /** `carried` is an earlier choice that came with the request. It wins over the app's. */
  choose(req: Request, carried?: unknown): Language {
    if (this.#offered.length === 0) return this.#fallback;
    return (
      this.#find(carried) ?? this.#appsChoice(req) ?? this.#browsersChoice(req) ?? this.#fallback
    );
  }

  /** A link to one of our routes, or to the login page, may carry the choice as `?locale=`. */
  chooseOnOwnRoute(req: Request): Language {
    return this.choose(req, queryValue(req, 'locale'));
  }

  #find(locale: unknown): Language | undefined {
    return this.#offered.find((language) => language.locale === locale);
  }

  #appsChoice(req: Request): Language | undefined {
    try {
      return this.#find(this.#services.settings.chooseLocale?.(req));
    } catch (error) {
      this.#services.reporter.hookThrew('chooseLocale', error);
      return undefined;
    }
  }

  /** A plain Node request cannot negotiate, and gets the fallback. */
  #browsersChoice(req: Partial<Request>): Language | undefined {
    const accepted = req.acceptsLanguages?.().map((tag) => tag.toLowerCase()) ?? [];
    // The language first, so that a browser set to fr-FR gets fr-CA; then the best of its regions.
    const inLanguageOf = (wanted: string) =>
      this.#offered.filter(({ tag }) => tag.slice(0, 2) === wanted.split('-')[0]);
    const fitting = accepted.map(inLanguageOf).find(({ length }) => length > 0) ?? [];
    const exact = accepted.flatMap((wanted) =>
      fitting.filter(({ tag }) => tag.toLowerCase() === wanted),
    );
    return exact[0] ?? fitting[0];
  }
}
