import { en, type LuminateSsoMessages } from './en';
import { es } from './es';
import { fr } from './fr';

export type { LuminateSsoMessages };

export const MESSAGES = { en, fr, es } satisfies Record<string, LuminateSsoMessages>;

export type LanguageCode = keyof typeof MESSAGES;

/** A locale whose language has no texts in `MESSAGES` does not compile. */
export const LOCALES = [
  'en_US',
  'en_CA',
  'en_GB',
  'en_AU',
  'fr_CA',
  'es_US',
] as const satisfies readonly `${LanguageCode}_${string}`[];

/** A locale as Luminate names it. */
export type LuminateLocale = (typeof LOCALES)[number];

export function languageOf(locale: LuminateLocale): LanguageCode {
  return locale.slice(0, 2) as LanguageCode;
}
