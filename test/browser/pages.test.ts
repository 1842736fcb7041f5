import { startExample } from '../support/processes';
import { freePort } from '../support/servers';
import { inspect as inspectPage } from './inspect';
import { go, openChromium, typePassword } from './two-sites';

test.each([
  ['desktop', { width: 1200, height: 800 }, 'light'],
  ['phone', { width: 320, height: 640 }, 'dark'],
])(
  'every page of the example is accessible and fits a %s',
  async (device, viewport, colorScheme) => {
    const PORT = await freePort();
    await startExample({ PORT });
    const url = `http://localhost:${PORT}`;
    const { page } = await openChromium({ viewport, colorScheme });

    async function inspect(name, text) {
      await page.getByText(text).first().waitFor();
      await inspectPage(page, `example-${device}-${name}`);
      if (name.endsWith('home')) {
        const { y } = await page.locator('main').boundingBox();
        expect(y).toBeLessThan(viewport.height / 4);
      }
    }

    await go(page, url);
    await inspect('home', 'Welcome, visitor');
    await page.goto(`${url}/live`);
    await inspect('live-anonymous', 'Nobody is signed in');
    await page.getByRole('link', { name: 'Members', exact: true }).click();
    await inspect('login', 'Use your supporter account');
    await typePassword(page, 'wrong');
    await inspect('login-wrong', 'do not match');
    await typePassword(page);
    await inspect('members', 'Thank you, Demo');
    const download = page.waitForEvent('download');
    await page.getByRole('link', { name: 'Newsletter' }).click();
    expect((await download).suggestedFilename()).toBe('newsletter.html');
    await page.goto(`${url}/live`);
    await inspect('live', 'Hello, Demo');
    await page.goto(`${url}/board`);
    await inspect('forbidden', 'group_required');
    await page.getByRole('link', { name: 'Sign out to use another account' }).click();
    await inspect('logout', 'Sign out?');
    await page.getByRole('button', { name: 'Sign out' }).click();
    await typePassword(page, 'demo-trustee', 'trustee');
    await inspect('board', 'Board papers');
    await page.goto(`${url}/auth/callback`);
    await inspect('error', 'signature_missing');

    await page.context().clearCookies();
    await go(page, `${url}/fr/`);
    await inspect('fr-home', 'Bienvenue');
    await page.getByRole('link', { name: 'Se connecter' }).click();
    await inspect('fr-login', 'Fiducie fictive');
    await page.getByRole('link', { name: 'English' }).click();
    await page.getByText('Example River Trust').waitFor();
    await page.getByRole('link', { name: 'Français' }).click();
    await page.getByRole('link', { name: 'Créer un compte' }).click();
    await page.fill('[name=first_name]', 'Nouvelle');
    await typePassword(page, 'a-password', 'newcomer');
    await page.getByText('Bon retour, Nouvelle').waitFor();
    await page.getByRole('link', { name: 'Membres', exact: true }).click();
    await inspect('fr-members', 'Merci, Nouvelle');
    await page.fill('textarea', 'Un <b>héron</b>');
    await page.getByRole('button', { name: 'Envoyer' }).click();
    await inspect('fr-received', 'Un <b>héron</b>');

    await page.context().clearCookies();
    await page.addInitScript('HTMLFormElement.prototype.submit = () => {}');
    await page.goto(`${url}/members`);
    await inspect('relay', 'Checking your sign-in');
  },
);
