import { hostOf, type AppUnderTest } from './sign-in';

/** The part of `supertest.agent(app)` that is used, so that supertest's types are not needed. */
export interface TestAgent {
  app?: unknown;
  jar?: unknown;
  get(path: string): unknown;
  set(name: string, value: string): unknown;
}

/** The part of the `cookiejar` package that is used. An agent keeps its cookies in one. */
interface CookieJar {
  getCookies(access: { domain: string; path: string; secure: boolean }): { name: string }[];
  setCookie(line: string, domain: string, path: string): unknown;
}

/** Gives the agent a session, replacing whatever it has kept of an earlier one. */
export function giveSession(agent: TestAgent, cookie: string): void {
  const jar = agent.jar as CookieJar | undefined;
  const domain = hostOf(agent.app as AppUnderTest);
  // The jar wins over a header, so an old session or a sign-out in it would hide the new session.
  const sessionName = cookie.slice(0, cookie.indexOf('='));
  for (const { name } of jar?.getCookies({ domain, path: '/', secure: true }) ?? []) {
    const isOurs =
      name === sessionName ||
      name.startsWith(`${sessionName}_logout`) ||
      name === `${sessionName}_asked`;
    if (isOurs) jar?.setCookie(`${name}=; expires=${new Date(1000).toUTCString()}`, domain, '/');
  }
  // The session is set as a header, because the jar would not send a Secure cookie over plain HTTP.
  agent.set('Cookie', cookie);
}
