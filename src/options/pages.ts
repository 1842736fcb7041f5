import { z } from 'zod';
import { LOCALES, MESSAGES, type LanguageCode, type LuminateSsoMessages } from '../languages';
import { oneOf, optionsObject } from './check';
import { isPathOrSecureUrl, pastedText, pathOrSecureUrl } from './pasted-values';

const text = z.string('must be a string').refine((value) => value.trim() !== '', 'is empty');

const texts = optionsObject(
  Object.fromEntries(Object.keys(MESSAGES.en).map((key) => [key, text.optional()])),
).optional() as z.ZodType<Partial<LuminateSsoMessages> | undefined>;

const contactUrl = pastedText('is empty').refine(
  (url) => /^mailto:[^\s@/?]+@[^\s@?]+(\?.*)?$/i.test(url) || isPathOrSecureUrl(url),
  "must be a path such as '/contact', an https:// URL, or an address such as 'mailto:help@example.org'",
);

const identity = {
  siteName: pastedText('is empty').optional(),
  logoUrl: pathOrSecureUrl('/logo.svg').optional(),
  homeUrl: pathOrSecureUrl('/').optional(),
  contactUrl: contactUrl.optional(),
};

export const pages = optionsObject({
  ...identity,
  byLocale: optionsObject(
    Object.fromEntries(LOCALES.map((locale) => [locale, optionsObject(identity).optional()])),
  ).optional(),
  logoShowsName: z.boolean('must be true or false').default(false),
  color: pastedText('is empty')
    .regex(/^#[\da-f]{6}$/i, "must be a colour written as #rrggbb, such as '#17634a'")
    .default('#14568f'),
  stylesheetUrl: pathOrSecureUrl('/sign-in.css').optional(),
  messages: optionsObject({ en: texts, fr: texts, es: texts } satisfies Record<
    LanguageCode,
    unknown
  >).optional(),
}).prefault({});

export const locales = z
  .array(oneOf(...LOCALES), "must be a list, such as ['en_CA', 'fr_CA']")
  .min(1, 'is empty: list a locale, or leave the option out');

/** `true` stands for Luminate's own registration page. */
export const registration = z.union(
  [z.boolean(), pathOrSecureUrl('/join')],
  "must be true, a path such as '/join', or an https:// URL",
);
