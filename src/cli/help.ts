export const HELP = `Usage: luminate-sso <command> [flags]
       luminate-sso --version

luminate-sso doctor [--env-file <path>] [--replay-window <seconds>] [--json]
  Checks a Luminate site, and prints each fix and the options to use. It calls only that site,
  and any host that the site passes a browser through.

  --env-file <path>           Read variables from this file; they win over the environment.
  --replay-window <seconds>   Judge the clocks by this replayWindowSeconds. Default 10.
  --json                      Print the report as JSON, and never prompt.

  LUMINATE_URL, LUMINATE_API_KEY, LUMINATE_API_SECRET    needed
  LUMINATE_BASE_URL, LUMINATE_SESSION_SECRET             checked if given; the app needs them
  LUMINATE_TEST_USER_NAME, LUMINATE_TEST_PASSWORD        a test account; a terminal prompts for it
  LUMINATE_SERVER_LOGIN_NAME, LUMINATE_SERVER_PASSWORD   with a test account, checks the server API

  Exits with 0 if nothing failed, 1 if sign-in will not work, and 2 on wrong use. Only a run with a
  test account can show that sign-in works.

luminate-sso simulator [flags]
  Runs a stand-in for Luminate on this machine, and prints the variables for your app.

  --port <number>     Default 4010; 0 takes any free port.
  --host <address>    The address to listen on. Default 127.0.0.1; in a container, 0.0.0.0.
  --base-url <url>    Where your app runs. Default http://localhost:3000.
  --config <path>     A JSON file with options of startSimulator, such as people.
  --write-env <path>  Also write the variables to this file, for node --env-file.`;
