const en = {
  locale: 'en_CA',
  root: '',
  siteName: 'Example River Trust',
  languageName: 'English',
  pages: 'Pages',
  home: 'Home',
  members: 'Members',
  board: 'Board',
  live: 'Live',
  signIn: 'Sign in',
  signOut: 'Sign out',
  footer: 'A made-up charity that shows express-luminate-sso at work.',
  demo: 'A simulator, not a real Luminate site.',
  demoAccounts: 'Demo accounts',
  demoLogin: "Open the simulator's own login",

  welcome: 'Welcome, visitor',
  welcomeBack: 'Welcome back,',
  friend: 'friend',
  headline: 'Clean water, from spring to sea',
  mission: 'We replant banks, clear weirs and count the salmon home. Members make it possible.',
  toMembers: "Go to the members' area",
  firstVisit: 'First visit',
  firstVisitText:
    'This page is public. It asks Luminate once, and greets you if you are logged in there.',
  membersOnly: 'Members only',
  membersOnlyText: 'Sends you through loginTest and brings you back.',
  trusteesOnly: 'Trustees only',
  trusteesOnlyText: 'Admits one Luminate group, and nobody else.',
  noRedirect: 'No redirect',
  noRedirectText: 'The page notices logins and logouts as they happen.',

  thanks: 'Thank you,',
  record: 'Your record',
  number: 'Supporter number',
  email: 'Email',
  groups: 'Groups',
  city: 'City',
  unknown: 'Not known',
  newsletter: 'Newsletter',
  newsletterText:
    'A file to download, from a private folder. Copy its link, sign out and open it, as from an email.',
  stillYou: 'Still you?',
  stillYouText:
    'Log out at Luminate in another tab, wait a moment and reload. The server keeps asking, and ends this session too.',
  sighting: 'Report a sighting',
  sightingText:
    'Write something, sign out in another tab, and then send it. What you wrote is not lost.',
  sightingLabel: 'What did you see on the river?',
  send: 'Send',
  received: 'We have your report',

  papers: 'Board papers',
  meeting: 'Spring meeting',
  meetingText: "You see this because your Luminate record is in the trustees' group.",
  needsServerApi: 'Groups need the server API',
  needsServerApiText: 'Set these variables to try this page:',

  checking: 'Checking who is signed in',
  nobody: 'Nobody is signed in',
  hello: 'Hello,',
  liveText:
    'Log in or out at Luminate in another tab, and come back. If your browser blocks third-party cookies, the page cannot see that login, and the button takes you round by redirect.',
  byRedirect: 'Sign in by redirect',
};

export type Texts = typeof en;

// Model-written, and not reviewed by a translator.
const fr: Texts = {
  locale: 'fr_CA',
  root: '/fr',
  siteName: 'Fiducie fictive des rivières',
  languageName: 'Français',
  pages: 'Pages',
  home: 'Accueil',
  members: 'Membres',
  board: 'Conseil',
  live: 'En direct',
  signIn: 'Se connecter',
  signOut: 'Se déconnecter',
  footer: 'Un organisme fictif qui montre express-luminate-sso à l’œuvre.',
  demo: 'Un simulateur, pas un vrai site Luminate.',
  demoAccounts: 'Comptes d’essai',
  demoLogin: 'Ouvrir la connexion du simulateur',

  welcome: 'Bienvenue',
  welcomeBack: 'Bon retour,',
  friend: 'cher membre',
  headline: 'Une eau propre, de la source à la mer',
  mission:
    'Nous reboisons les rives, dégageons les seuils et comptons les saumons. Nos membres rendent tout cela possible.',
  toMembers: 'Aller à l’espace des membres',
  firstVisit: 'Première visite',
  firstVisitText:
    'Cette page est publique. Elle interroge Luminate une fois et vous salue si votre session y est ouverte.',
  membersOnly: 'Réservé aux membres',
  membersOnlyText: 'Vous fait passer par loginTest, puis vous ramène ici.',
  trusteesOnly: 'Réservé au conseil',
  trusteesOnlyText: 'N’admet qu’un seul groupe Luminate.',
  noRedirect: 'Sans redirection',
  noRedirectText: 'La page remarque aussitôt les connexions et les déconnexions.',

  thanks: 'Merci,',
  record: 'Votre dossier',
  number: 'Numéro',
  email: 'Courriel',
  groups: 'Groupes',
  city: 'Ville',
  unknown: 'Inconnu',
  newsletter: 'Bulletin',
  newsletterText:
    'Un fichier à télécharger, dans un dossier privé. Copiez son lien, déconnectez-vous et ouvrez-le.',
  stillYou: 'Toujours vous?',
  stillYouText:
    'Déconnectez-vous de Luminate dans un autre onglet, patientez, puis actualisez. Le serveur met aussi fin à cette session.',
  sighting: 'Signaler une observation',
  sightingText:
    'Écrivez quelque chose, déconnectez-vous dans un autre onglet, puis envoyez. Votre texte ne sera pas perdu.',
  sightingLabel: 'Qu’avez-vous vu sur la rivière?',
  send: 'Envoyer',
  received: 'Nous avons reçu votre signalement',

  papers: 'Documents du conseil',
  meeting: 'Réunion du printemps',
  meetingText: 'Vous voyez ceci parce que votre dossier Luminate fait partie du groupe du conseil.',
  needsServerApi: 'Les groupes nécessitent l’API serveur',
  needsServerApiText: 'Définissez ces variables pour essayer cette page\u00a0:',

  checking: 'Vérification en cours',
  nobody: 'Personne n’est connecté',
  hello: 'Bonjour,',
  liveText:
    'Connectez-vous à Luminate ou déconnectez-vous dans un autre onglet, puis revenez. Si votre navigateur bloque les témoins tiers, la page ne voit pas cette session, et le bouton passe par une redirection.',
  byRedirect: 'Se connecter par redirection',
};

export const TEXTS = { en, fr };

/** French pages are below /fr, and all others are English. */
export function textsFor(url: string): Texts {
  return /^\/fr([/?]|$)/.test(url) ? fr : en;
}
