export const HELP = `Usage: luminate-sso <command> [flags]
       luminate-sso --version

luminate-sso doctor [flags]
  Checks a Luminate site, and prints each fix and the options to use. It calls only that site,
  any host that the site passes a browser through, and your own site if you name a page.

  --env-file <path>           Read variables from this file; they win over the environment.
  --page <address>            Check too that your running site keeps this page private.
  --replay-window <seconds>   Judge the clocks by this replayWindowSeconds. Default 10.
  --bridge-page <name>        Check that PageBuilder page too, and sign in as it does.
  --route-prefix <path>       The app's routePrefix. Default /auth.
  --json                      Print the report as JSON, and never prompt.

  LUMINATE_URL, LUMINATE_API_KEY, LUMINATE_API_SECRET    needed
  LUMINATE_BASE_URL, LUMINATE_SESSION_SECRET             checked if given; the app needs them
  LUMINATE_TEST_USER_NAME, LUMINATE_TEST_PASSWORD        a test account; a terminal prompts for it
  LUMINATE_SERVER_LOGIN_NAME, LUMINATE_SERVER_PASSWORD   if given, the server API is checked too

  Exits with 0 if nothing failed, 1 if a check failed, and 2 on wrong use. Only a run with a test
  account can show that sign-in works.

luminate-sso bridge-page [flags]
  Prints the HTML of the bridge page, which an administrator pastes into PageBuilder. It needs
  LUMINATE_URL and LUMINATE_BASE_URL.

  --env-file <path>       Read variables from this file; they win over the environment.
  --bridge-page <name>    The page's name, for the administrator's task. Default partner_sign_in.
  --route-prefix <path>   The app's routePrefix. Default /auth.
  --also <baseUrl>        Another site that the page may lead to. Repeat it for each one. For a
                          site with another routePrefix, give the address of its callback.

luminate-sso simulator [flags]
  Runs a stand-in for Luminate on this machine, and prints the variables for your app.

  --port <number>         Default 4010; 0 takes any free port.
  --host <address>        The address to listen on. Default 127.0.0.1; in a container, 0.0.0.0.
  --base-url <url>        Where your app runs. Default http://localhost:3000.
  --config <path>         A JSON file with options of startSimulator, such as people.
  --write-env <path>      Also write the variables to this file, for node --env-file.
  --bridge-page <name>    The name of its bridge page for that app. Default partner_sign_in.
  --route-prefix <path>   The app's routePrefix, which that page leads to. Default /auth.`;
