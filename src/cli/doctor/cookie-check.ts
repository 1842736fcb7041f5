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
  } else if (verbs.includes('GET') && !cookies.some((line) => /;\s*SameSite=Strict/i.test(line))) {
    report.options.loginTestMethod = 'GET';
    report.add('cookies', 'warn', notSent, "Use loginTestMethod: 'GET'.");
  } else {
    const detail = `${notSent} A GET is refused, or would do the same.`;
    // The bridge page calls Luminate by POST, so without that it cannot help.
    if (verbs.includes('POST')) report.bridgeNeed ??= { check: 'cookies', status: 'warn', detail };
    report.add(
      'cookies',
      'warn',
      detail,
      'Serve your site and Luminate under one registrable domain.',
    );
    return true;
  }
  return false;
}
