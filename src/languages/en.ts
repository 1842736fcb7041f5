/** Every sentence that a visitor can meet. The other languages have the same keys. */
export const en = {
  languageName: 'English',
  home: 'Home',
  goHome: 'Go to the home page',
  continue: 'Continue',
  cancel: 'Cancel',
  close: 'Close',
  tryAgain: 'Try again',
  contactUs: 'Contact us',
  codeLabel: 'Code:',
  referenceLabel: 'Reference:',

  signIn: 'Sign in',
  signInIntro: 'Use your supporter account.',
  userName: 'User name',
  password: 'Password',
  showPassword: 'Show password',
  hidePassword: 'Hide password',
  rememberMe: 'Remember me',
  passwordHelp: 'Forgot your user name or password?',
  createAccount: 'Create an account',
  wrongPassword: 'That user name and password do not match. Please try again.',
  accountRefused:
    'We could not sign you in. Your account may be locked: try the password help, or contact us.',
  someoneSignedIn: 'Somebody is now signed in on this browser.',
  signedInAs: 'Name on the account:',
  accountNumber: 'Supporter number:',
  goToPage: 'Go on to your page',

  checkingTitle: 'Checking your sign-in',
  signingOutTitle: 'Signing you out',
  waitTitle: 'Please wait a moment',
  waitText: 'This takes a moment. If nothing happens, choose Continue.',
  slowText: 'The sign-in service is slow to answer. You can keep waiting here, or try again later.',
  stillLoadingText: 'If a page or a file is still loading, please stay here until it arrives.',
  fileOrSlowText:
    'If you asked for a file, look among your browser’s downloads. If nothing has arrived, the sign-in service may be slow. You can keep waiting, or try again later.',
  scriptNeededTitle: 'JavaScript is turned off',
  scriptNeededText:
    'Signing in needs JavaScript. Please turn it on in your browser, then try again.',
  badLinkText: 'This link does not work. Please go back to the site, and start again from there.',
  backToSite: 'Go back to the site',
  carryOnTitle: 'You can carry on',
  downloadText:
    'If you asked for a file, look for it among your browser’s downloads. A large one may take a moment.',

  signOut: 'Sign out',
  signOutTitle: 'Sign out?',
  signOutText: 'This signs you out of this site and of your supporter account.',
  signOutSlowText:
    'You are signed out of this site. Your supporter account may still be open, because its service is slow to answer. If other people use this browser and you cannot wait, delete its cookies before you leave.',
  unconfirmedTitle: 'Your supporter account may still be open',
  unconfirmedText:
    'You are signed out of this site, but we could not confirm that you are signed out of your supporter account.',
  unconfirmedAdvice:
    'If other people use this browser, try again. If that does not help, delete the browser’s cookies before you leave.',
  useAnotherAccount: 'Sign out to use another account',

  unsentTitle: 'Your form was not sent',
  unsentText:
    'You need to sign in first. Keep this tab open, sign in, and then come back here to try again.',
  unsentKeepOpen: 'Keep this tab open, so that you can try again.',
  unsentNoBack: 'Do not use the Back button here, or what you wrote may be lost.',
  unsentOtherAccount:
    'The form will be sent from this account. If you did not sign in to it yourself, change account first.',
  unsentWithoutScript: 'To send it, reload this page and confirm when your browser asks.',
  signInInNewTab: 'Sign in in a new tab',
  sendAgain: 'Send the form again',
  sendingTitle: 'Your form is on its way',
  sendingText:
    'There is no need to send it again. If you cancelled the sending, reload this page to try once more.',
  maybeSentTitle: 'Your form may have been sent',
  maybeSentText:
    'If you told your browser to resend it, please wait here. If you cancelled, nothing was sent, and you can still send it.',
  signedInTitle: 'You are signed in',
  signedInText: 'Close this tab, go back to the one with your form, and send it from there.',

  loginRequiredTitle: 'Please sign in',
  loginRequiredText: 'You need to sign in first.',
  groupRequiredTitle: 'This page is not open to you',
  groupRequiredText:
    'You are signed in, but your account is not in a group that may see this page.',
  accessDeniedTitle: 'This page is not open to you',
  accessDeniedText: 'You are signed in, but your account may not see this page.',
  loginRefusedTitle: 'This account cannot sign in here',
  loginRefusedText: 'If you think that is a mistake, please contact us.',
  loggedOutTitle: 'You have signed out',
  loggedOutText: 'Please sign in again to carry on.',
  cookiesRequiredTitle: 'Cookies are needed to sign in',
  cookiesRequiredText: 'Please allow cookies for this site in your browser, then try again.',
  tooLateTitle: 'The sign-in did not arrive in time',
  tooLateText:
    'Your connection or the sign-in service may be slow, or our clock may be off. Please try again. If it keeps happening, tell us the code below.',
  pathRefusedTitle: 'This address cannot be opened',
  pathRefusedText:
    'The link may be damaged. Please check it, or look for the page from our home page.',
  crossOriginTitle: 'That request came from another site',
  crossOriginText: 'Nothing was changed. If you meant to do this, try again from here.',
  outageTitle: 'Sign-in is unavailable just now',
  outageText:
    'The fault is ours, and your request was not completed. Please try again in a moment.',
  failureTitle: 'That did not work',
  failureText: 'Please try again. If it keeps happening, tell us the code below.',
};

/** The texts of the built-in pages in one language. `pages.messages` replaces any of them. */
export type LuminateSsoMessages = typeof en;
