/** The words that surround names in bylines, in the major languages. */

const pattern = (words: string): string =>
  words
    .trim()
    .split(/\s*\n\s*/)
    .join('|');

const CREDIT_VERBS = pattern(`
  written|posted|published|submitted|reported|reporting|story|words|text|article|created|analysis|review|opinion
  geschrieben|verfasst|veröffentlicht|erstellt|gepostet|(?:ein |eine )?(?:artikel|beitrag|gastbeitrag|kommentar|interview|analyse|kolumne|bericht|reportage)
  écrit|publié|posté|rédigé|propos recueillis|escrito|publicado|postado|texto|scritto|pubblicato|geschreven|geplaatst
  skrevet|skriven|skrivet|publisert|publicerad|publicerat|udgivet|tekst|napisane|opublikowane|dodane|ditulis|gepubliceerd
  eingestellt|(?:ein |eine )?(?:rezension|essay|glosse|kritik|porträt|gastkommentar)|a cura|postato|elaborado`);

const AUTHOR_NOUNS = pattern(`
  authors?|author\\(s\\)|writer|byline|words|texte?|tekst|testo|texto|autor(?:in|en|a|es|e|ka)?|autor\\(en\\)|auteure?|auteurs
  verfasser(?:in)?|redakteur(?:in)?|författare|forfatter|szerző|yazar|penulis|reporter|автор(?:ы|ка)?|текст|tác giả
  الكاتب|लेखक|redactor|redacción|редактор|teksti|kirjoittaja|toimittaja|autorius|muhabir|haber|napisał(?:a)?`);

/** Words that introduce an author and are never part of a name. */
export const CREDIT = new RegExp(
  `^(?:(?:${CREDIT_VERBS}) (?:by|von|par|por|da|di|door|av|af|przez|oleh)(?::| |$)|(?:by|por|par|door|przez|oleh|بقلم|كتبت?|מאת|โดย)(?: ?:| |$)|(?:${AUTHOR_NOUNS}|von|di) ?[:：]|(?:作者|撰文|撰稿|著者|執筆|文|글) ?[:：/／|｜=]|(?:本报)?[记記]者[ :：]?)\\s*`,
  'i',
);

/** Words that introduce an author in one language and start a name in another, as in Von Miller. */
export const AMBIGUOUS_CREDIT = /^(?:von|di|de|av|af|od|от|από|authors?|autor(?:in)?|auteur)(?: |$)/i;

/** A credit further into a line, as in "Posted on 3 May by Ann Lee". */
export const INNER_CREDIT =
  /(?:\d|[|·•/,–—-]|[ap]m|uhr|posted|published)\.? (?:by|von|par|por|door|di|av|af|przez) |(?: |^)(?:aut(?:h?or|orin|eur|ore)|text|автор) ?: |(?:作者|撰文|[记記]者)[:：]/i;

/** A credit that ends a standfirst, as in "… and more. By Ann Lee". */
export const TRAILING_CREDIT =
  /[.!?…] (?:By|Von|Par|Por|Door|Eine? [A-Z][a-zä]{3,14} von) (?=[^.!?]{5,60}\.?$|\S+ [A-Z]\. [^.!?]{2,30}$)/;

/** Korean and Chinese put the word for reporter after the name. */
export const CREDIT_SUFFIX = /^[\u4e00-\u9fff\uac00-\ud7af]{2,4} ?(?:기자|특파원|記者)(?: |$)/;

/** Words that credit somebody other than the writer. */
export const OTHER_CREDIT =
  /photo|foto|image|edited|reviewed|illustra|translat|checked|bild|getty|фото|снимка|摄影|写真|사진/i;

const JOBS = pattern(`
  writers?|reporters?|editors?|correspondents?|contributors?|columnists?|journalists?|producer|photographer|critic
  analyst|director|manager|president|founder|co-founder|ceo|cto|professor|engineer|officer|specialist|intern|anchor
  chief|fellow|researcher|consultant|advocate|blogger|editor-in-chief|author|commentator|presenter|expert|strategist
  \\S{0,12}redakteur(?:in)?|\\S{0,12}korrespondent(?:in)?|reporterin|journalistin|autorin|volontär(?:in)?
  journaliste|correspondante?|rédact(?:eur|rice)|envoyée?|periodista|corresponsal|redactora?|repórter|jornalista
  giornalista|verslaggever|redacteur|корреспондент|редактор|обозреватель|журналист`);

const JOB_QUALIFIERS = pattern(`
  senior|staff|chief|deputy|associate|assistant|managing|executive|contributing|freelance|guest|special|digital|news
  political|politics|business|sports?|health|science|technology|tech|national|foreign|features?|lead|online|former
  entertainment|education|environment|economics|crime|content|web|social|media|affairs|investigative|breaking|ap`);

export const JOB = new RegExp(`(?:^| )(?:${JOBS})(?: |$)`, 'i');
export const TRAILING_JOB = new RegExp(
  `(?: (?:${JOB_QUALIFIERS})){0,4} (?:${JOBS})(?: .*)?$| ?(?:기자|특파원|記者|记者)(?: .*)?$`,
  'i',
);

export const DEGREE = /^(?:ph\.? ?d|m\.?d|m\.?a|m\.?sc?|b\.?sc|mba|mph|r\.?n|rdn?|dvm|esq|cfa|cfp|cpa)\.?$/i;
export const GENERATION = /^(?:jr|sr|ii|iii|iv|inc|ltd|llc)\.?$/i;

/** Small words inside names. */
export const PARTICLE =
  /^(?:van|von|vom|der|den|de|del|della|di|da|das|do|dos|du|la|le|el|al|bin|ben|ibn|ter|ten|zu|y|e|i|of|the|(?:d|l|al|el)['’-].+)$/;

/** What stands in an author's place when there is none. */
export const NOT_A_NAME = new RegExp(
  `^(?:${pattern(`
    admin|administrator|administrador|administrateur|webmaster|root|user|super user|guest|anonymous|unknown|default
    editor|name|${AUTHOR_NOUNS}|by|von|and|und|wordpress|contributors?|e-?mail|twitter|facebook|linkedin|instagram
    (?:posted|published|submitted|created|updated|last updated|written|veröffentlicht|aktualisiert|publié|publicado)(?: .*)?
    (?:mon|tues|wednes|thurs|fri|satur|sun)day|today|yesterday|.*\\b(?:ago|min(?:ute)?s? read)
  `)})$`,
  'i',
);

/** Labels and buttons that share a byline's markup. */
export const CONTROL = new RegExp(
  `^(?:${pattern(`
    more|home|profile|bio|contact|kontakt|print|save|verified|tweet|website|news|opinion|blog|team|archives?
    (?:follow|share|subscribe|about|view|see|read|show|more|all|sign|log|last|meet|our|my|visit|other|related)(?: .*)?
    (?:über|alle|mehr|zum|zur|teilen|folgen|unsere|weitere|voir|tous|nos|ver|sobre|todos|nuestros|tutti|все)(?: .*)?
    (?:photos?|fotos?|images?|bild|illustration|credit|source|quelle|comments?|kommentare?)(?:[ :].*)?
    .{0,9}(?:一覧|列表|목록)|login|register|anmelden|impressum|getty images.*|\\d+ .*
  `)})$`,
  'i',
);
