import fc from 'fast-check';
import express from 'express';
import { luminateSso } from 'express-luminate-sso';
import request from 'supertest';
import { stopClock } from '../../support/clock';
import { MEMBER, OFFLINE_OPTIONS, PASSWORD, startSite } from '../../support/site';
import { unescape } from '../../support/visitor';

const builtInPages = (site, visitor) =>
  visitor.history.filter(({ url, text }) => url.startsWith(site.url) && text.includes('<html'));

/** Meets a relay, the login page twice, a 403, the logout pages, and a login page again. */
async function tour(visitor, start = '/board') {
  const refused = await visitor.submit(await visitor.open(start), { ...PASSWORD, password: 'x' });
  const forbidden = await visitor.submit(refused, PASSWORD);
  const signOut = /href="(\/auth\/logout[^"]*)"/.exec(forbidden.text)[1];
  await visitor.submit(await visitor.open(unescape(signOut)));
}

describe('branding', () => {
  test('every page has the name, the logo and the stylesheet, and a policy to match', async () => {
    const pages = {
      siteName: 'River <Trust> & Co',
      logoUrl: 'https://images.example.net/a/logo.svg?v=1&w=2',
      stylesheetUrl: '/sign-in.css',
      color: '#17634A',
    };
    const site = await startSite({ pages, serverApi: true });
    const visitor = site.visitor();
    await tour(visitor);
    await visitor.send('/auth/callback');

    expect(builtInPages(site, visitor)).toHaveLength(11);
    for (const { text, headers } of builtInPages(site, visitor)) {
      expect(text).toMatch(/· River &lt;Trust&gt; &amp; Co<\/title>.*<span>River &lt;Trust/s);
      expect(text).toContain('src="https://images.example.net/a/logo.svg?v=1&amp;w=2"');
      expect(text).toMatch(/#17634A.*<\/style>.*<link rel="stylesheet" href="\/sign-in.css"/s);
      expect(headers['content-security-policy']).toMatch(
        /^default-src 'none'; style-src 'sha256-[^']+' 'self' https:; img-src 'self' https:\/\/images.example.net /,
      );
    }
  });

  test('a logo that shows the name stands alone, where there is a logo', async () => {
    const byLocale = { fr_CA: { logoUrl: '/logo.svg' } };
    const pages = { siteName: 'River "Trust"', logoShowsName: true, byLocale };
    const visitor = (await startSite({ pages, locales: ['en_CA', 'fr_CA'] })).visitor();
    const headerIn = async (locale) =>
      /<p class="site">(.*?)<\/p>/s.exec(
        (await visitor.send(`/auth/logout?locale=${locale}`)).text,
      )[1];
    expect(await headerIn('fr_CA')).toBe('<img src="/logo.svg" alt="River &quot;Trust&quot;" />');
    expect(await headerIn('en_CA')).toBe('<span>River &quot;Trust&quot;</span>');
  });

  test('error pages and a refused password link to the contact of their language', async () => {
    const byLocale = { fr_CA: { contactUrl: 'mailto:aide@example.org?subject=a&body=b' } };
    const pages = { contactUrl: '/contact', byLocale };
    const visitor = (await startSite({ pages, locales: ['en_CA', 'fr_CA'] })).visitor();
    expect((await visitor.send('/auth/callback')).text).toMatch(/href="\/contact"[^>]*>Contact us/);
    const loginPage = await visitor.open('/auth/login?locale=fr_CA');
    expect(loginPage.text.replace(/<template.*<\/template>/s, '')).not.toContain('mailto:');
    expect((await visitor.submit(loginPage, { ...PASSWORD, password: 'x' })).text).toMatch(
      /href="mailto:aide@example.org\?subject=a&amp;body=b"[^>]*>Nous joindre/,
    );
  });

  test("every email address lies between Cloudflare's marks for what it must not scramble", async () => {
    const visitor = (
      await startSite({ pages: { contactUrl: 'mailto:help@example.org' } })
    ).visitor();
    const refused = await visitor.submit(await visitor.open('/members'), {
      ...PASSWORD,
      password: 'x',
    });
    for (const { text } of [refused, await visitor.send('/auth/callback')]) {
      expect(text).toContain('help@');
      expect(text.replace(/<!--email_off-->.*?<!--\/email_off-->/gs, '')).not.toContain('help@');
    }
  });

  test('an email address in a message is kept from Cloudflare too', async () => {
    const messages = {
      en: { signInIntro: 'Ask help@example.org', failureText: 'Ask help@example.org' },
    };
    const visitor = (await startSite({ pages: { messages } })).visitor();
    for (const { text } of [await visitor.open('/members'), await visitor.send('/auth/callback')]) {
      expect(text).toContain('help@');
      expect(text.replace(/<!--email_off-->.*?<!--\/email_off-->/gs, '')).not.toContain('help@');
    }
  });

  test.each([
    [{ contactUrl: 'help@example.org' }, "pages.contactUrl must be a path such as '/contact'"],
    [{ contactUrl: 'mailto:' }, "'mailto:help@example.org'"],
    [{ contactUrl: 'javascript:alert(1)' }, 'pages.contactUrl must be'],
    [{ byLocale: { en_CA: { contactUrl: 'http://example.org' } } }, 'en_CA.contactUrl must be'],
    [{ logoShowsName: 'yes' }, 'pages.logoShowsName must be true or false'],
  ])('%j throws at start-up, naming the fix', (pages, words) => {
    expect(() => luminateSso({ ...OFFLINE_OPTIONS, pages, locales: ['en_CA'] })).toThrow(words);
  });

  test.each([
    ['https://rivières.example.org', 'rivières.example.org'],
    ['https://xn--rivires-5xa.example.org:8443', 'rivières.example.org:8443'],
    ['http://[::1]:3000', '[::1]:3000'],
  ])('with no siteName, %s is shown as %s', async (baseUrl, name) => {
    const app = express().use(luminateSso({ ...OFFLINE_OPTIONS, baseUrl }));
    expect((await request(app).get('/auth/logout')).text).toContain(`<span>${name}</span>`);
  });

  test('a host with an accent is still accepted once the app has checked many URLs', () => {
    for (let count = 0; count < 500_000; count++) URL.canParse('https://example.org');
    const baseUrl = 'https://rivières.example.org';
    expect(() => luminateSso({ ...OFFLINE_OPTIONS, baseUrl })).not.toThrow();
  });

  test('without the option, pages carry the host name and load nothing from elsewhere', async () => {
    const page = await (
      await startSite({ baseUrl: 'https://example.org' })
    )
      .visitor()
      .open('/members');
    expect(page.text).toContain('<title>Sign in · example.org</title>');
    expect(page.headers['content-security-policy']).not.toMatch(/https:|font-src/);
  });

  test('any colour gives AA contrast, in light and in dark', async () => {
    const luminance = (color) =>
      [0.2126, 0.7152, 0.0722].reduce((sum, weight, index) => {
        const value = parseInt(color.slice(1 + 2 * index, 3 + 2 * index), 16) / 255;
        return sum + weight * (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4);
      }, 0.05);
    const contrast = (...colors) =>
      Math.max(...colors.map(luminance)) / Math.min(...colors.map(luminance));
    const color = fc.nat(0xffffff).map((value) => `#${value.toString(16).padStart(6, '0')}`);

    const property = fc.asyncProperty(color, async (color) => {
      const app = express().use(luminateSso({ ...OFFLINE_OPTIONS, pages: { color } }));
      const { text } = await request(app).get('/auth/password');
      const schemes = text.match(/:root {.*?}/gs);
      expect(schemes).toHaveLength(2);
      for (const scheme of schemes) {
        const of = (name) => new RegExp(`--sso-${name}: (#\\w{6})`).exec(scheme)[1];
        for (const name of ['text', 'soft-text', 'link']) {
          expect(contrast(of(name), of('card'))).toBeGreaterThanOrEqual(4.5);
        }
        expect(contrast(of('button-text'), of('button'))).toBeGreaterThanOrEqual(4.5);
        expect(contrast(of('line'), of('card'))).toBeGreaterThanOrEqual(3);
      }
    });
    const examples = ['#000000', '#ffffff', '#ffff00', '#777777', '#0000ff'].map((one) => [one]);
    await fc.assert(property, { seed: 20_261_220, numRuns: 100, examples });
  });
});

test.each([
  [{ pages: { color: 'green' } }, 'pages.color must be a colour written as #rrggbb'],
  [{ pages: { color: '#123456;}' } }, 'pages.color must be'],
  [{ pages: { siteName: ' ' } }, 'pages.siteName is empty'],
  [{ pages: { logoURL: '/a.svg' } }, 'did you mean "logoUrl"?'],
  [{ pages: { logoUrl: 'logo.svg' } }, 'pages.logoUrl must be a path'],
  [{ pages: { logoUrl: '//cdn.example/logo.svg' } }, 'pages.logoUrl must be a path'],
  [{ pages: { logoUrl: 'http://cdn.example/logo.svg' } }, 'pages.logoUrl must be a path'],
  [{ pages: { stylesheetUrl: 'https://a;script-src/x' } }, 'pages.stylesheetUrl must be'],
  [{ pages: { messages: { de: {} } } }, 'pages.messages has no option "de"'],
  [{ pages: { messages: { fr: { signin: 'x' } } } }, 'did you mean "signIn"?'],
  [{ pages: { messages: { fr: { signIn: '' } } } }, 'pages.messages.fr.signIn is empty'],
  [{ pages: { homeUrl: 'javascript:x' } }, 'pages.homeUrl must be a path'],
  [{ pages: { byLocale: { fr: {} } } }, 'pages.byLocale has no option "fr"'],
  [{ pages: { byLocale: { fr_CA: {} } } }, 'pages.byLocale names a locale that is not in locales'],
  [
    { locales: ['fr_CA'], pages: { byLocale: { fr_CA: { color: '#000000' } } } },
    'no option "color"',
  ],
  [{ locales: [] }, 'locales is empty'],
  [{ locales: ['fr-CA'] }, "locales must be 'en_US' or"],
  [{ chooseLocale: 'fr_CA' }, 'chooseLocale must be a function'],
  [{ registration: 'javascript:x' }, 'registration must be'],
])('%j is refused at start-up', (options, message) => {
  expect(() => luminateSso({ ...OFFLINE_OPTIONS, ...options })).toThrow(message);
});

describe('languages', () => {
  const locales = ['en_CA', 'fr_CA', 'es_US'];
  const chooseLocale = (req) => req.query.speak;

  test.each([{}, { loginTestMethod: 'GET' }])(
    'the one chosen where a trip begins lasts through it, and reaches Luminate (%j)',
    async (options) => {
      const site = await startSite({ ...options, locales, chooseLocale, serverApi: true });
      const visitor = site.visitor();
      await tour(visitor, '/board?speak=fr_CA');

      for (const { text } of builtInPages(site, visitor)) {
        expect(text).toContain('<html lang="fr-CA">');
        expect(/<main>.*<\/main>/s.exec(text)[0]).not.toMatch(/>[^<]*\b(Sign|your|Home)\b/);
      }
      const browserCalls = site.luminate.requests.filter(
        ({ parameters }) => parameters.success_redirect,
      );
      expect(browserCalls.map(({ parameters }) => parameters.s_locale)).toEqual(
        Array(6).fill('fr_CA'),
      );
    },
  );

  test("it lasts through an error page's Try again, and on to Luminate's own page", async () => {
    const site = await startSite({ locales, chooseLocale, loginPage: 'hosted' });
    const visitor = site.visitor();
    site.luminate.set({ outage: 'internal-error' });
    const { text } = await visitor.open('/members?speak=es_US');
    site.luminate.set({ outage: 'none' });
    const retry = unescape(/href="([^"]+)"[^>]*>Intentar de nuevo/.exec(text)[1]);
    expect((await visitor.open(retry)).url).toMatch(/UserLogin\?NEXTURL=.*&s_locale=es_US$/);
  });

  test.each([
    ['', undefined, 'en-CA'],
    ['', 'de', 'en-CA'],
    ['', 'fr-FR', 'fr-CA'],
    ['', 'en-GB;q=0.5, es', 'es-US'],
    ['', ';;q=,*', 'en-CA'],
    ['', 'en-US,fr-CA;q=0.7,en;q=0.3', 'en-CA'],
    ['', 'de, FR-be;q=0.8, es-US;q=0.5', 'fr-CA'],
    ['', 'fr;q=0, esx, es-MX;q=0.1', 'es-US'],
    ['?speak=en_CA', 'fr', 'en-CA'],
    ['?speak=en_GB', 'fr', 'fr-CA'],
    ['?speak=en_CA&locale=es_US', 'fr', 'es-US'],
  ])('%j with Accept-Language %j is in %s', async (query, accepted, tag) => {
    const visitor = (await startSite({ locales, chooseLocale })).visitor();
    const headers = accepted ? { 'accept-language': accepted } : {};
    expect((await visitor.send(`/auth/password${query}`, { headers })).text).toContain(
      `lang="${tag}"`,
    );
  });

  test("among one language's regions, the browser's own order counts", async () => {
    const visitor = (await startSite({ locales: ['fr_CA', 'en_CA', 'en_GB'] })).visitor();
    const headers = { 'accept-language': 'en-US, fr-CA;q=0.9, en-gb;q=0.8' };
    expect((await visitor.send('/auth/password', { headers })).text).toContain('lang="en-GB"');
  });

  test('a chooseLocale that throws is reported, and stops nobody', async () => {
    const site = await startSite({ locales, chooseLocale: () => JSON.parse('{') });
    await site.signedIn();
    expect(site.eventsOf('warning')).toMatchObject([{ code: 'hook_threw' }]);
  });

  test('without locales the pages are English, and nothing is sent', async () => {
    const visitor = (await startSite()).visitor();
    const { text } = await visitor.send('/auth/password?locale=fr_CA', {
      headers: { 'accept-language': 'fr' },
    });
    expect(text).toContain('<html lang="en">');
    expect(text).not.toContain('locale');
  });

  test("an app's own wording replaces ours, as text", async () => {
    const messages = { fr: { signIn: '<b>Connexion</b>', password: undefined } };
    const site = await startSite({ locales: ['fr_CA'], pages: { messages } });
    const { text } = await site.visitor().open('/members');
    expect(text).toMatch(/<h1>&lt;b&gt;Connexion.*Mot de passe/s);
  });

  test('an own login page gets the code, the message, the locale and the links', async () => {
    const routes = (app, sso) => app.use(sso, (req, res) => res.json(req.luminate.loginForm));
    const options = { locales, chooseLocale, registration: true, loginPage: '/sign-in' };
    const visitor = (await startSite(options, { routes })).visitor();
    const { json: form } = await visitor.open('/sign-in?speak=fr_CA');
    expect((await visitor.submit({ form }, { ...PASSWORD, password: 'x' })).json).toMatchObject({
      error: expect.stringContaining('mot de passe'),
      errorCode: '202',
      locale: 'fr_CA',
      fields: { s_locale: 'fr_CA' },
      passwordHelpUrl: expect.stringMatching(/CMD=ForgotLogin&s_locale=fr_CA$/),
      registerUrl: expect.stringMatching(/ConsProfileUser\?NEXTURL=.*&s_locale=fr_CA$/),
    });
  });
});

describe('the links on the login page', () => {
  const NEWCOMER = { user_name: 'new', password: 'a-password', first_name: 'New' };
  function linkTo(page, label) {
    const url = new RegExp(`href="([^"]+)"\\s*>${label}`).exec(page.text)?.[1];
    return url && unescape(url);
  }

  test.each([true, false])(
    'a new supporter lands signed in on the page that they wanted (registering logs in: %s)',
    async (registrationLogsIn) => {
      const site = await startSite({ registration: true }, { switches: { registrationLogsIn } });
      const visitor = site.visitor();
      const link = linkTo(await visitor.open('/members/a?b=1'), 'Create an account');
      let page = await visitor.submit(await visitor.open(link), NEWCOMER);
      if (!registrationLogsIn) page = await visitor.submit(page, NEWCOMER);
      expect([page.path, page.json.user]).toEqual(['/members/a?b=1', { consId: '1003' }]);
    },
  );

  test.each([undefined, '/join', 'https://example.net/join?a=1&b=2'])(
    'registration %j is linked as it is',
    async (registration) => {
      const page = await (await startSite({ registration })).visitor().open('/members');
      expect(linkTo(page, 'Create an account')).toBe(registration);
    },
  );

  test('the password help and the way home lead there', async () => {
    const visitor = (await startSite()).visitor();
    const page = await visitor.open('/members');
    expect(linkTo(page, 'Home')).toBe('/');
    expect((await visitor.open(linkTo(page, 'Forgot'))).text).toContain('Password help');
  });
});

test('on the 403 page the main action is going home', async () => {
  const page = await (await startSite({ serverApi: true })).visitor(MEMBER).open('/board');
  expect(page.text.match(/class="button" href="[^"]*"/g)).toEqual(['class="button" href="/"']);
});

describe('two languages, two names', () => {
  const pages = {
    siteName: 'River Trust',
    logoUrl: '/logo.svg',
    homeUrl: 'https://www.example.net/',
    byLocale: {
      fr_CA: { siteName: 'Fiducie', logoUrl: 'https://cdn.test/fr.svg', homeUrl: '/fr' },
    },
  };
  const locales = ['en_CA', 'en_GB', 'fr_CA', 'es_US'];
  const languageLinks = ({ text }) =>
    Object.fromEntries(
      [...text.matchAll(/href="([^"]+)"\s+lang="[^"]+"\s+hreflang="[^"]+"\s*>([^<]+)/g)].map(
        ([, url, name]) => [name, unescape(url)],
      ),
    );

  test.each([
    ['fr_CA', 'Fiducie', 'https://cdn.test/fr.svg', '/fr'],
    ['es_US', 'River Trust', '/logo.svg', 'https://www.example.net/'],
  ])(
    'in %s, the pages have the name %s, its logo and its home',
    async (locale, name, logo, home) => {
      const visitor = (await startSite({ pages, locales })).visitor();
      for (const path of ['/auth/password', '/auth/callback']) {
        const { text, headers } = await visitor.send(path, {
          headers: { 'accept-language': locale.slice(0, 2) },
        });
        expect(text).toMatch(new RegExp(`· ${name}</title>.*src="${logo}".*href="${home}"`, 's'));
        expect(headers['content-security-policy'].includes('cdn.test')).toBe(locale === 'fr_CA');
      }
    },
  );

  test("the Sign out page leads to its own language's home", async () => {
    const visitor = (await startSite({ pages, locales })).visitor();
    expect((await visitor.submit(await visitor.open('/auth/logout?locale=fr_CA'))).path).toBe(
      '/fr',
    );
  });

  test.each([
    ['/members/a?b=1', 0],
    ['/members/a?b=1', 3600],
    ['/auth/password?returnTo=/members/a?b=1', 0],
  ])(
    'switching on the login page for %s, after %i s, keeps the way back',
    async (path, seconds) => {
      const clock = stopClock();
      const visitor = (await startSite({ pages, locales })).visitor();
      const links = languageLinks(await visitor.open(path));
      expect(Object.keys(links)).toEqual(['Français', 'Español']);
      clock.advance(seconds);
      const french = await visitor.open(links.Français);
      expect(Object.keys(languageLinks(french))).toEqual(['English', 'Español']);
      const refused = await visitor.submit(french, { ...PASSWORD, password: 'x' });
      expect(refused.text).toContain('est incorrect');
      expect((await visitor.submit(refused, PASSWORD)).path).toBe('/members/a?b=1');
    },
  );

  test('two regions of one language are no choice', async () => {
    const visitor = (await startSite({ locales: ['en_CA', 'en_GB'] })).visitor();
    expect((await visitor.open('/members')).text).not.toContain('hreflang=');
  });
});
