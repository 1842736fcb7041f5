import { z } from 'zod';

/**
 * A schema for a setting that somebody has pasted. It drops space around the value. It refuses
 * surrounding quotes and invisible characters, with a message that says which it found.
 */
export function pastedText(missing = 'is missing') {
  return z
    .string({ error: ({ input }) => (input === undefined ? missing : 'must be a string') })
    .trim()
    .min(1, { error: missing, abort: true })
    .refine((text) => !/^(["'`“‘]).*["'`”’]$/s.test(text), {
      error: 'is wrapped in quotes: remove them',
      abort: true,
    })
    .refine((text) => !/[\p{Cc}\p{Cf}]/u.test(text), {
      error: 'holds a line break or an invisible character: type it again',
      abort: true,
    });
}

export function oneOrSeveral(schema: z.ZodType<string>) {
  return z.preprocess(
    (value): unknown[] => (Array.isArray(value) && value.length > 0 ? value : [value]),
    z.array(schema),
  );
}

export const numericId = z
  .union([z.string().trim(), z.int()], 'must be a number, such as 1013')
  .transform(String)
  .pipe(z.string().regex(/^(0|[1-9]\d*)$/, 'must be a numeric id, such as 1013, not a name'));

function secureUrl(missing: string, example: string, listFix = '') {
  return pastedText(missing)
    .refine((text) => !/^[^?#]*[,;|\s]https?:|^https?:\/\/[^/]*[,;]/i.test(text), {
      error: `must be one address, and not a list${listFix}`,
      abort: true,
    })
    .refine((text) => /^https?:\/\/\S+$/i.test(text) && URL.parse(text) !== null, {
      error: `must be a full URL, such as ${example}`,
      abort: true,
    })
    .transform((text) => new URL(text))
    .refine((url) => url.protocol === 'https:' || isLoopback(url), {
      error: 'must start with https:// (http:// is allowed only for localhost)',
    })
    .refine((url) => !url.username && !url.password, 'must not hold a user name or password');
}

/** Something that a page links to or loads: a path from the root of the host, or a full URL. */
export function pathOrSecureUrl(examplePath: string) {
  const error = `must be a path, such as '${examplePath}', or an https:// URL`;
  return pastedText('is empty').refine(isPathOrSecureUrl, error);
}

export function isPathOrSecureUrl(text: string): boolean {
  if (/^\/(?![/\\])/.test(text)) return true;
  // The host goes into a CSP header, so it may hold nothing that would end a directive.
  if (!/^https?:\/\/[\w.:[\]-]+([/?#]|$)/i.test(text) || !URL.parse(text)) return false;
  return /^https:/i.test(text) || isLoopback(new URL(text));
}

export function isLoopback({ hostname }: URL): boolean {
  return /^((.+\.)?localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
}

const LUMINATE_EXAMPLE = 'https://secure2.convio.net/yourorg/site';

/** A URL of a Luminate site, cut or completed to end in `/site`. Nothing is guessed. */
export function luminateUrl(missing: string) {
  return secureUrl(missing, LUMINATE_EXAMPLE).transform((url, context) => {
    const isShared = /^secure\d*\.convio\.net$/.test(url.hostname);
    const root = rootOf(url, isShared);
    if (root !== undefined && (root || !isShared)) return `${url.origin}${root}/site`;
    context.addIssue(
      isShared
        ? `lacks your organisation's short name, as in ${LUMINATE_EXAMPLE}`
        : "is a page outside /site, which does not show where the API is: copy the address of Luminate's login page, up to /site",
    );
    return z.NEVER;
  });
}

/**
 * The part of the path before `/site`. On a host that organisations share, it is the organisation's
 * short name.
 */
function rootOf(url: URL, isShared: boolean): string | undefined {
  const path = url.pathname.replace(/\/+$/, '');
  const beforeSite = /^(.*?)\/(site|admin)([/;]|$)/i.exec(path)?.[1];
  if (isShared) return /^\/[\w-]+(?=\/|$)/.exec(beforeSite ?? path)?.[0];
  // A simulator on this machine has a short name too.
  const isBare = path === '' || (isLoopback(url) && /^\/[\w-]+$/.test(path));
  return beforeSite ?? (isBare ? path : undefined);
}

export function baseUrl(missing: string, listFix?: string) {
  return secureUrl(missing, 'https://members.example.org', listFix)
    .refine((url) => !url.search && !url.hash, 'must have no query and no fragment')
    .transform(({ origin, pathname }) => origin + pathname.replace(/\/+$/, ''));
}

export const pageUrl = secureUrl('is empty', 'https://members.example.org/members').transform(
  ({ origin, pathname, search }) => origin + pathname + search,
);

export const PLAIN_PATH = /^(\/[\w~-][\w.~-]*)+$/;

export const pathText = pastedText().transform((text) => text.replace(/\/$/, ''));

export const routePrefix = pathText.refine(
  (path) => PLAIN_PATH.test(path),
  "must be a path, such as '/auth'",
);

export const verbatimPaths = z.array(
  pathText.refine((path) => PLAIN_PATH.test(path), "must hold paths, such as '/tags', and not '/'"),
  "must be a list of paths, such as ['/tags']",
);

const PAGE_NAME_FIX =
  "must be the name of the PageBuilder page, such as 'partner_sign_in': what follows pagename= in its address";

export const pageName = z
  .string(PAGE_NAME_FIX)
  .trim()
  .regex(/^\w[\w-]{0,99}$/, PAGE_NAME_FIX);
