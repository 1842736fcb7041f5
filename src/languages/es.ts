import type { LuminateSsoMessages } from './en';

// Model-written, and not reviewed by a translator.
export const es: LuminateSsoMessages = {
  languageName: 'Español',
  home: 'Inicio',
  goHome: 'Ir a la página de inicio',
  continue: 'Continuar',
  cancel: 'Cancelar',
  close: 'Cerrar',
  tryAgain: 'Intentar de nuevo',
  contactUs: 'Comuníquese con nosotros',
  codeLabel: 'Código:',
  referenceLabel: 'Referencia:',

  signIn: 'Iniciar sesión',
  signInIntro: 'Use su cuenta de simpatizante.',
  userName: 'Nombre de usuario',
  password: 'Contraseña',
  showPassword: 'Mostrar la contraseña',
  hidePassword: 'Ocultar la contraseña',
  rememberMe: 'Recordarme',
  passwordHelp: '¿Olvidó su usuario o su contraseña?',
  createAccount: 'Crear una cuenta',
  wrongPassword: 'El nombre de usuario o la contraseña son incorrectos. Inténtelo de nuevo.',
  accountRefused:
    'No pudimos iniciar su sesión. Puede que su cuenta esté bloqueada: use la ayuda de contraseña o comuníquese con nosotros.',
  someoneSignedIn: 'Ahora hay una sesión abierta en este navegador.',
  signedInAs: 'Nombre en la cuenta:',
  accountNumber: 'Número de simpatizante:',
  goToPage: 'Continuar a su página',

  checkingTitle: 'Comprobando su sesión',
  signingOutTitle: 'Cerrando su sesión',
  waitTitle: 'Espere un momento, por favor',
  waitText: 'Esto tarda un momento. Si no ocurre nada, elija Continuar.',
  slowText:
    'El servicio de inicio de sesión tarda en responder. Puede seguir esperando aquí o intentarlo más tarde.',
  stillLoadingText: 'Si una página o un archivo sigue cargándose, quédese aquí hasta que llegue.',
  fileOrSlowText:
    'Si pidió un archivo, búsquelo en sus descargas. Si no ha llegado nada, puede que el servicio de inicio de sesión esté lento. Puede seguir esperando o intentarlo más tarde.',
  scriptNeededTitle: 'JavaScript está desactivado',
  scriptNeededText:
    'Para iniciar sesión se necesita JavaScript. Actívelo en su navegador e inténtelo de nuevo.',
  badLinkText: 'Este enlace no funciona. Vuelva al sitio y empiece de nuevo desde allí.',
  backToSite: 'Volver al sitio',
  carryOnTitle: 'Puede continuar',
  downloadText:
    'Si pidió un archivo, búsquelo en las descargas de su navegador. Un archivo grande puede tardar un momento.',

  signOut: 'Cerrar sesión',
  signOutTitle: '¿Cerrar sesión?',
  signOutText: 'Se cerrará su sesión en este sitio y en su cuenta de simpatizante.',
  signOutSlowText:
    'Su sesión en este sitio está cerrada. Puede que su cuenta de simpatizante siga abierta, porque su servicio tarda en responder. Si otras personas usan este navegador y no puede esperar, borre sus cookies antes de irse.',
  unconfirmedTitle: 'Puede que su cuenta siga abierta',
  unconfirmedText:
    'Su sesión en este sitio está cerrada, pero no pudimos confirmar que también lo esté en su cuenta de simpatizante.',
  unconfirmedAdvice:
    'Si otras personas usan este navegador, inténtelo de nuevo. Si eso no funciona, borre sus cookies antes de irse.',
  useAnotherAccount: 'Cerrar sesión para usar otra cuenta',

  unsentTitle: 'Su formulario no se envió',
  unsentText:
    'Primero debe iniciar sesión. Deje esta pestaña abierta, inicie sesión y vuelva aquí para intentarlo de nuevo.',
  unsentKeepOpen: 'Deje esta pestaña abierta para poder intentarlo de nuevo.',
  unsentNoBack: 'No use el botón Atrás aquí, porque podría perder lo que escribió.',
  unsentOtherAccount:
    'El formulario se enviará desde esta cuenta. Si usted no inició esta sesión, cambie primero de cuenta.',
  unsentWithoutScript:
    'Para enviarlo, vuelva a cargar esta página y confirme cuando su navegador se lo pida.',
  signInInNewTab: 'Iniciar sesión en otra pestaña',
  sendAgain: 'Reenviar el formulario',
  sendingTitle: 'Su formulario está en camino',
  sendingText:
    'No hace falta reenviarlo. Si canceló el envío, vuelva a cargar esta página para intentarlo otra vez.',
  maybeSentTitle: 'Puede que su formulario se haya enviado',
  maybeSentText:
    'Si confirmó el reenvío en su navegador, espere aquí. Si lo canceló, no se envió nada y todavía puede enviarlo.',
  signedInTitle: 'Ha iniciado sesión',
  signedInText: 'Cierre esta pestaña, vuelva a la de su formulario y envíelo desde allí.',

  loginRequiredTitle: 'Inicie sesión',
  loginRequiredText: 'Primero debe iniciar sesión.',
  groupRequiredTitle: 'No tiene acceso a esta página',
  groupRequiredText:
    'Ha iniciado sesión, pero su cuenta no pertenece a un grupo que pueda ver esta página.',
  accessDeniedTitle: 'No tiene acceso a esta página',
  accessDeniedText: 'Ha iniciado sesión, pero su cuenta no puede ver esta página.',
  loginRefusedTitle: 'Esta cuenta no puede iniciar sesión aquí',
  loginRefusedText: 'Si cree que se trata de un error, comuníquese con nosotros.',
  loggedOutTitle: 'Ha cerrado su sesión',
  loggedOutText: 'Vuelva a iniciar sesión para continuar.',
  cookiesRequiredTitle: 'Se necesitan cookies para iniciar sesión',
  cookiesRequiredText: 'Permita las cookies de este sitio en su navegador e inténtelo de nuevo.',
  tooLateTitle: 'El inicio de sesión tardó demasiado',
  tooLateText:
    'Puede que su conexión o el servicio de inicio de sesión estén lentos, o que nuestro reloj esté desajustado. Inténtelo de nuevo. Si sigue ocurriendo, indíquenos el código que aparece abajo.',
  pathRefusedTitle: 'No se puede abrir esta dirección',
  pathRefusedText:
    'Puede que el enlace esté dañado. Revíselo, o busque la página desde nuestra página de inicio.',
  crossOriginTitle: 'Esa solicitud vino de otro sitio',
  crossOriginText: 'No se cambió nada. Si esa era su intención, inténtelo de nuevo desde aquí.',
  outageTitle: 'No es posible iniciar sesión en este momento',
  outageText:
    'El problema es nuestro y su solicitud no se completó. Inténtelo de nuevo en un momento.',
  failureTitle: 'Algo no funcionó',
  failureText: 'Inténtelo de nuevo. Si sigue ocurriendo, indíquenos el código que aparece abajo.',
};
