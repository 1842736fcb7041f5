import { MEMBER } from './site';

/** Each value of each of the simulator's switches but its default, for an app at `baseUrl`. */
export const otherValues = (baseUrl) => ({
  signatureAlgorithm: ['sha1'],
  hashIncludesParameterName: [true],
  signsRedirects: [false],
  refusedVerb: ['GET', 'POST', 'every-GET'],
  clockOffsetSeconds: [8, 45, -45, 400],
  unfilledPlaceholders: ['proof', 'all'],
  unfilledAs: ['typed'],
  extraRedirect: [true],
  anonymousAs: ['cons-id-0'],
  loginTestUrlCarries: ['parameter', 'nonce', 'nothing'],
  answerFormat: ['xml', 'json-with-stray-characters'],
  encoding: ['utf-8-bom', 'iso-8859-1'],
  outage: ['maintenance-page', 'internal-error', 'hang'],
  allowedOrigins: [[baseUrl]],
  serverIsAllowListed: [false],
  cookieSameSite: ['Lax'],
  returnsViaOtherHost: [true],
  refusedLoginCode: [203],
  logout: ['error', 'http-405', 'keeps-remember-me'],
  tokenRequiredFor: [[MEMBER]],
  dropsReusedConnections: [true],
  compresses: [true],
  registrationLogsIn: [false],
  redirectOrigins: [[baseUrl], ['https://another.example']],
  wrapsPastedPages: [true],
  pagesViaOtherHost: [true],
  missingPageStatus: [200],
  loginChangesSessionId: [true],
});

export const oneAtATime = (baseUrl) =>
  Object.entries(otherValues(baseUrl)).flatMap(([name, values]) =>
    values.map((value) => ({ [name]: value })),
  );
