import { USE_BRIDGE } from './bridge-checks';
import type { DoctorInput } from './input';
import type { Probe, Verb } from './probe';
import type { Report } from './report';

/** Gives `true` if browsers will leave Luminate's cookie off our calls, whichever verb is used. */
export function checkCookies(
  { luminateUrl, baseUrl, bridgePage }: DoctorInput,
  probe: Probe,
  verbs: Verb[],
  report: Report,
): boolean {
  const { protocol, hostname } = new URL(luminateUrl);
  const jar = probe.cookiesOf(luminateUrl);
  const sessionCookie = jar.get('JSESSIONID');
  const cookies = sessionCookie ? [sessionCookie] : [...jar.values()];
  const notSent =
    "Luminate's login cookie is not SameSite=None, so a POST from another site finds everybody logged out.";

  if (bridgePage) {
    report.add(
      'cookies',
      'pass',
      "The bridge page is on Luminate's own site, so it gets Luminate's cookie.",
    );
  } else if (baseUrl?.startsWith(protocol) && new URL(baseUrl).hostname === hostname) {
    report.add('cookies', 'pass', 'Luminate shares its host name with your site.');
  } else if (protocol === 'http:') {
    report.add(
      'cookies',
      'skip',
      "Over plain HTTP no cookie can be SameSite=None, so a POST from another host name finds everybody logged out. Give the simulator your site's host name, or use loginTestMethod: 'GET'.",
    );
  } else if (cookies.every((line) => /;\s*SameSite=None/i.test(line))) {
    report.add('cookies', 'pass', "Luminate's login cookie travels with a POST from another site.");
  } else if (verbs.includes('GET')) {
    report.options.loginTestMethod = 'GET';
    report.add('cookies', 'warn', notSent, "Use loginTestMethod: 'GET'.");
  } else {
    report.add('cookies', 'warn', notSent, {
      ...USE_BRIDGE,
      fix: `${USE_BRIDGE.fix} Until then visitors type their password, and a sign-out leaves them logged in at Luminate.`,
    });
    return true;
  }
  return false;
}
