import type { Request } from 'express';
import {
  languageOf,
  MESSAGES,
  type LuminateLocale,
  type LuminateSsoMessages,
} from '../../languages';
import { queryValue } from '../http/request-target';
import type { Services } from '../services';
import { createBrand, type Brand } from './brand';

type Uses = Pick<Services, 'settings' | 'reporter'>;

export interface Language {
  /**
   * The locale for Luminate's `s_locale` and for our own links. Without the `locales` option there
   * is none.
   */
  readonly locale: LuminateLocale | undefined;
  /** The value for `<html lang>`. */
  readonly tag: string;
  readonly text: LuminateSsoMessages;
  readonly brand: Brand;
}

/** Decides which language a visitor is spoken to in. */
export class Languages {
  readonly #services: Uses;
  readonly #offered: Language[];
  readonly #fallback: Language;

  constructor(services: Uses, hints: Brand['hints']) {
    const { settings } = services;
    const languageFor = (locale?: LuminateLocale): Language => {
      const code = locale ? languageOf(locale) : 'en';
      const own = Object.entries<string | undefined>(settings.pages.messages?.[code] ?? {});
      return {
        locale,
        tag: locale?.replace('_', '-') ?? code,
        text: { ...MESSAGES[code], ...Object.fromEntries(own.filter(([, text]) => text)) },
        brand: createBrand(settings, hints, locale),
      };
    };
    this.#services = services;
    this.#offered = settings.locales?.map(languageFor) ?? [];
    this.#fallback = this.#offered[0] ?? languageFor();
  }

  /** The first locale of each other language. */
  otherThan(current: Language): Language[] {
    const codes = [current, ...this.#offered].map(({ tag }) => tag.slice(0, 2));
    return this.#offered.filter(({ tag }, index) => codes.indexOf(tag.slice(0, 2)) === index + 1);
  }

  /** The language of a locale that was chosen earlier, as a trip's is. */
  of(locale: unknown): Language {
    return this.#find(locale) ?? this.#fallback;
  }

  /**
   * Chooses the language for a request. `carried` is an earlier choice that came with the request,
   * and it wins over `chooseLocale`.
   */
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
    const { settings, reporter } = this.#services;
    return this.#find(reporter.callHook('chooseLocale', () => settings.chooseLocale?.(req)));
  }

  /** A plain Node request cannot negotiate, and gets the fallback. */
  #browsersChoice(req: Partial<Request>): Language | undefined {
    const accepted = req.acceptsLanguages?.().map((tag) => tag.toLowerCase()) ?? [];
    // The language is matched before the region, so that a browser set to fr-FR gets fr-CA.
    const inLanguageOf = (wanted: string) =>
      this.#offered.filter(({ tag }) => tag.slice(0, 2) === wanted.split('-')[0]);
    const fitting = accepted.map(inLanguageOf).find(({ length }) => length > 0) ?? [];
    const exact = accepted.flatMap((wanted) =>
      fitting.filter(({ tag }) => tag.toLowerCase() === wanted),
    );
    return exact[0] ?? fitting[0];
  }
}
