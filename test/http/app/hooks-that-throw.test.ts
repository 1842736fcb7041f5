import { startSite } from '../../support/site';

const warnings = () => console.warn.mock.calls.map(([line]) => /hook_threw: (\w+)/.exec(line)?.[1]);

test('each hook that throws is reported, once', async () => {
  const fail = () => {
    throw new Error('A bug');
  };
  const site = await startSite({
    locales: ['en_CA'],
    chooseLocale: fail,
    onEvent: fail,
    onError: fail,
  });
  for (let count = 0; count < 2; count++) {
    expect((await site.visitor().send('/auth/callback')).code).toBe('signature_missing');
  }
  expect(warnings().sort()).toEqual(['chooseLocale', 'onError', 'onEvent']);
});

test('a chooseLocale that rejects gives a warning and the default language', async () => {
  const chooseLocale = () => Promise.reject(new Error('A bug'));
  const site = await startSite({ locales: ['fr_CA', 'en_CA'], chooseLocale });
  expect((await site.visitor().open('/members')).text).toContain('lang="fr-CA"');
  expect(warnings()).toEqual(['chooseLocale']);
});
