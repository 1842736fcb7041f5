import { WrongOptions } from '../../options/check';
import { USUAL_CAUSES } from '../../options/env-file';
import { resolveSettings, VARIABLES } from '../../options/schema';
import type { DoctorInput } from './input';
import type { Report } from './report';

/** Stand-ins for what the app needs and the doctor does not, so that the rest can be checked. */
const STAND_INS = { baseUrl: 'https://partner.invalid', sessionSecret: 'x'.repeat(32) };

/** Whether the app would start with these variables. */
export function checkSettings(input: DoctorInput, report: Report): void {
  const { luminateUrl, apiKey, apiSecret, baseUrl, sessionSecret, overridden } = input;
  if (overridden.length > 0) {
    report.add(
      'environment',
      'warn',
      `This shell has another value for ${overridden.join(', ')}. The file's was checked, but with node --env-file your app would get the shell's.`,
      'Unset it in the shell that starts your app.',
    );
  }

  try {
    resolveSettings({
      luminateUrl,
      apiKey,
      apiSecret,
      baseUrl: baseUrl ?? STAND_INS.baseUrl,
      sessionSecret: sessionSecret ?? STAND_INS.sessionSecret,
    });
  } catch (error) {
    if (!(error instanceof WrongOptions)) throw error;
    const detail = error.problems
      .map(({ option, fault }) => `${VARIABLES[option as keyof typeof VARIABLES]} ${fault}`)
      .join('; ');
    return report.add(
      'settings',
      'fail',
      `${detail}.`,
      `Change it, or the app will not start. ${USUAL_CAUSES}`,
    );
  }

  if (!baseUrl) report.unset.push(VARIABLES.baseUrl);
  if (!sessionSecret) report.unset.push(VARIABLES.sessionSecret);
  if (report.unset.length === 0) {
    return report.add('settings', 'pass', 'The middleware accepts them.');
  }
  report.add(
    'settings',
    'warn',
    `The app also needs ${report.unset.join(' and ')}.`,
    'Set what is missing, unless your code passes it to luminateSso().',
  );
}
