/** The words of a consent notice in the major languages, each as the source of a pattern that ignores case. */
export interface ConsentWords {
  /** What the notice is about. */
  topic: string;
  /** What it says is done with them. */
  use: string;
  /** A button that decides. */
  decide: string;
  /** A button that only acknowledges, as its whole label. */
  dismiss: string;
}

const anyOf = (...lists: string[]): string => lists.join(' ').split(' ').join('|');

export const CONSENT_WORDS: ConsentWords = {
  topic: anyOf(
    'cookie kakor eväste ciastecz çerez süti slapuk kolačić informasjonskaps témoins traceurs',
    'куки кукі бисквитк クッキー 쿠키 คุกกี้ कुकी עוגיות کوکی تعريف\\sالارتباط الكوكيز',
    '(value|respect|about)\\syour\\sprivacy privacy\\s(choices|preferences|settings) gdpr dsgvo rgpd',
    'our\\s(\\d+\\s)?partners\\s(store|use|process) ihre\\sprivatsphäre datenschutzeinstellungen votre\\svie\\sprivée',
  ),
  use: anyOf(
    '\\bus(e|es|ed|ing|a|an|o|amos|iamo)\\b consent verwend nutz utili[sz] gebruik använd bru[gk]er käyt używ korzyst',
    'použív folos használ kullan gunakan sử\\sdụng использ використ χρησιμοπ 使用 利用 사용 ใช้ उपयोग משתמש ستخدم',
  ),
  decide: anyOf(
    'accept agree allow reject decline deny refuse necessary essential',
    'akzept zustimm stimme\\szu einverstanden ablehn erlaub zulassen annehmen notwendig',
    'd.accord autoris acept rechaz permit de\\sacuerdo aceit rejeit recus concordo accett rifiut acconsent',
    'akkoord weiger toestaan godkänn avvisa tillåt godta tillad afvis hyväksy hylkää',
    'akcept zgadzam odrzu souhlas súhlas přijm odmít elfogad kabul reddet terima setuju chấp\\snhận đồng\\sý',
    'приня принима соглас отклон разреш прийня погодж αποδ συμφων',
    '同意 接受 拒否 拒绝 拒絕 許可 允许 承諾 受け入れ 동의 수락 허용 거부 ยอมรับ स्वीकार מסכים אישור قبول وافق',
  ),
  dismiss: `^\\W*(${anyOf(
    'ok(ay|é|ej)? got\\sit (i\\s)?understand understood close dismiss continue fine sure yes x',
    'verstanden schließen alles\\sklar (j.ai\\s)?compris fermer entendido entendi cerrar fechar (ho\\s)?capito chiudi',
    'begrepen sluiten rozumiem zamknij tamam anladım',
  )})\\b|[×✕✖]|^(ок|понятно|хорошо|закрыть|閉じる|了解|我?知道了|关闭|确定|확인|닫기)`,
};
