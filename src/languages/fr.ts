import type { LuminateSsoMessages } from './en';

// Model-written, and not reviewed by a translator. Punctuation follows Canadian usage.
export const fr: LuminateSsoMessages = {
  languageName: 'Français',
  home: 'Accueil',
  goHome: 'Aller à la page d’accueil',
  continue: 'Continuer',
  cancel: 'Annuler',
  close: 'Fermer',
  tryAgain: 'Réessayer',
  contactUs: 'Nous joindre',
  codeLabel: 'Code\u00a0:',
  referenceLabel: 'Référence\u00a0:',

  signIn: 'Se connecter',
  signInIntro: 'Utilisez votre compte de sympathisant.',
  userName: 'Nom d’utilisateur',
  password: 'Mot de passe',
  showPassword: 'Afficher le mot de passe',
  hidePassword: 'Masquer le mot de passe',
  rememberMe: 'Se souvenir de moi',
  passwordHelp: 'Nom d’utilisateur ou mot de passe oublié?',
  createAccount: 'Créer un compte',
  wrongPassword: 'Le nom d’utilisateur ou le mot de passe est incorrect. Veuillez réessayer.',
  accountRefused:
    'Nous n’avons pas pu vous connecter. Votre compte est peut-être bloqué. Utilisez le lien de mot de passe oublié ou communiquez avec nous.',
  someoneSignedIn: 'Une session est maintenant ouverte dans ce navigateur.',
  signedInAs: 'Nom du compte\u00a0:',
  accountNumber: 'Numéro de sympathisant\u00a0:',
  goToPage: 'Continuer vers votre page',

  checkingTitle: 'Vérification de votre connexion',
  signingOutTitle: 'Déconnexion en cours',
  waitTitle: 'Veuillez patienter un instant',
  waitText: 'Un instant, s’il vous plaît. Si rien ne se passe, choisissez Continuer.',
  slowText:
    'Le service de connexion tarde à répondre. Vous pouvez attendre ici ou réessayer plus tard.',
  stillLoadingText: 'Si une page ou un fichier est encore en chargement, veuillez rester ici.',
  fileOrSlowText:
    'Si vous avez demandé un fichier, cherchez-le dans vos téléchargements. Si rien n’est arrivé, le service de connexion est peut-être lent. Vous pouvez attendre ou réessayer plus tard.',
  scriptNeededTitle: 'JavaScript est désactivé',
  scriptNeededText:
    'La connexion nécessite JavaScript. Veuillez l’activer dans votre navigateur, puis réessayer.',
  badLinkText: 'Ce lien ne fonctionne pas. Veuillez retourner au site et recommencer.',
  backToSite: 'Retourner au site',
  carryOnTitle: 'Vous pouvez continuer',
  downloadText:
    'Si vous avez demandé un fichier, vous le trouverez dans les téléchargements de votre navigateur. Un gros fichier peut prendre un moment.',

  signOut: 'Se déconnecter',
  signOutTitle: 'Vous déconnecter?',
  signOutText: 'Votre session prendra fin sur ce site et dans votre compte de sympathisant.',
  signOutSlowText:
    'Votre session est fermée sur ce site. Votre compte de sympathisant est peut-être encore ouvert, car son service tarde à répondre. Si d’autres personnes utilisent ce navigateur et que vous ne pouvez pas attendre, supprimez ses témoins (cookies) avant de partir.',
  unconfirmedTitle: 'Votre compte est peut-être encore ouvert',
  unconfirmedText:
    'Votre session est fermée sur ce site, mais nous n’avons pas pu confirmer qu’elle l’est aussi dans votre compte de sympathisant.',
  unconfirmedAdvice:
    'Si d’autres personnes utilisent ce navigateur, réessayez. Si cela ne suffit pas, supprimez ses témoins (cookies) avant de partir.',
  useAnotherAccount: 'Se déconnecter pour changer de compte',

  unsentTitle: 'Votre formulaire n’a pas été envoyé',
  unsentText:
    'Vous devez d’abord vous connecter. Gardez cet onglet ouvert, connectez-vous, puis revenez ici pour réessayer.',
  unsentKeepOpen: 'Gardez cet onglet ouvert pour pouvoir réessayer.',
  unsentNoBack:
    'N’utilisez pas le bouton Précédent ici, car vous pourriez perdre ce que vous avez écrit.',
  unsentOtherAccount:
    'Le formulaire sera envoyé à partir de ce compte. Si vous n’avez pas ouvert cette session vous-même, changez d’abord de compte.',
  unsentWithoutScript:
    'Pour l’envoyer, actualisez cette page et confirmez lorsque votre navigateur le demande.',
  signInInNewTab: 'Se connecter dans un nouvel onglet',
  sendAgain: 'Renvoyer le formulaire',
  sendingTitle: 'Votre formulaire est en route',
  sendingText:
    'Il est inutile de le renvoyer. Si vous avez annulé l’envoi, actualisez cette page pour réessayer.',
  maybeSentTitle: 'Votre formulaire a peut-être été envoyé',
  maybeSentText:
    'Si vous avez confirmé le renvoi dans votre navigateur, veuillez attendre ici. Si vous avez annulé, rien n’a été envoyé, et vous pouvez encore l’envoyer.',
  signedInTitle: 'Connexion réussie',
  signedInText: 'Fermez cet onglet, retournez à celui de votre formulaire et envoyez-le de là.',

  loginRequiredTitle: 'Veuillez vous connecter',
  loginRequiredText: 'Vous devez d’abord vous connecter.',
  groupRequiredTitle: 'Cette page ne vous est pas accessible',
  groupRequiredText:
    'Votre session est ouverte, mais votre compte ne fait pas partie d’un groupe autorisé à voir cette page.',
  accessDeniedTitle: 'Cette page ne vous est pas accessible',
  accessDeniedText:
    'Votre session est ouverte, mais votre compte n’est pas autorisé à voir cette page.',
  loginRefusedTitle: 'Ce compte ne peut pas se connecter ici',
  loginRefusedText: 'Si vous pensez qu’il s’agit d’une erreur, veuillez communiquer avec nous.',
  loggedOutTitle: 'Votre session est fermée',
  loggedOutText: 'Veuillez vous reconnecter pour continuer.',
  cookiesRequiredTitle: 'La connexion nécessite des témoins',
  cookiesRequiredText:
    'Veuillez autoriser les témoins (cookies) de ce site dans votre navigateur, puis réessayer.',
  tooLateTitle: 'La connexion a pris trop de temps',
  tooLateText:
    'Votre réseau ou le service de connexion est peut-être lent, ou notre horloge est déréglée. Veuillez réessayer. Si le problème persiste, indiquez-nous le code ci-dessous.',
  pathRefusedTitle: 'Cette adresse ne peut pas être ouverte',
  pathRefusedText:
    'Le lien est peut-être endommagé. Veuillez le vérifier, ou chercher la page à partir de notre page d’accueil.',
  crossOriginTitle: 'Cette demande provient d’un autre site',
  crossOriginText: 'Rien n’a été modifié. Si c’était votre intention, réessayez à partir d’ici.',
  outageTitle: 'La connexion est indisponible pour le moment',
  outageText:
    'Le problème vient de nous, et votre demande n’a pas abouti. Veuillez réessayer dans un instant.',
  failureTitle: 'Cela n’a pas fonctionné',
  failureText: 'Veuillez réessayer. Si le problème persiste, indiquez-nous le code ci-dessous.',
};
