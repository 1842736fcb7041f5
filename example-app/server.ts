import { startSimulator } from 'express-luminate-sso/testing';
import { createApp } from './app';

const { env } = process;
const port = Number(env.PORT ?? 3000);

async function runOnSimulator(): Promise<void> {
  const baseUrl = `http://localhost:${port}`;
  const luminate = await startSimulator({ hostname: 'localhost', allowedOrigins: [baseUrl] });
  const options = { ...luminate.options, baseUrl, serverApi: luminate.serverApi };
  const demo = { people: [...luminate.people], loginUrl: `${luminate.url}/UserLogin` };

  // Its passwords are public, so it stays on this machine.
  createApp(options, demo).listen(port, '127.0.0.1', (error) => {
    if (error) throw error;
    console.log(
      'No LUMINATE_* settings found, so this runs on a simulator, not a real Luminate site.',
    );
    for (const { userName = '', password = '' } of demo.people) {
      console.log(`  demo account: ${userName} / ${password}`);
    }
    console.log(`Open ${baseUrl}`);
  });
}

function runOnRealSite(): void {
  // luminateSso reads the LUMINATE_* settings itself.
  createApp({ serverApi: Boolean(env.LUMINATE_SERVER_LOGIN_NAME) }).listen(port, (error) => {
    if (error) throw error;
    console.log(`Listening on port ${port}. Open ${env.LUMINATE_BASE_URL ?? ''}`);
  });
}

if (Object.keys(env).some((name) => name.includes('LUMINATE_'))) runOnRealSite();
else void runOnSimulator();
