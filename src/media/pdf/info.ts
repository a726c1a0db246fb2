import type { RawPdf } from './pdfium.js';

const MAX_LENGTH = { title: 500, author: 300, description: 1000 };
const INVISIBLE = /[\p{Cc}\u202a-\u202e\u2066-\u2069\s]+/gu;
/** What programs fill in when the writer did not. */
const NO_TITLE =
  /^(?:untitled(?:[ -]?(?:\d+|document))?|unknown|\(anonymous\)|powerpoint presentation|slide 1)$|\.(?:docx?|pptx?|xlsx?|indd|qx[dp]|dvi|tex|pdf|odt|rtf)$/i;
const NO_AUTHOR = /^\(?(?:unknown|anonymous|admin(?:istrator)?|user|owner|microsoft office user)\)?$/i;
const NO_DESCRIPTION = /^\(?unspecified\)?$/i;
/** `D:YYYYMMDDHHmmSS+HH'mm'`, of which everything after the day may be missing. */
const DATE = /^(?:D:)?(\d{4})(\d\d)(\d\d)(?:(\d\d)(\d\d)?(\d\d)?(?:(Z)|([+-]\d\d)'?(\d\d)?)?)?/;

export interface PdfInfo {
  title: string | null;
  author: string | null;
  description: string | null;
  published: string | null;
  modified: string | null;
}

/** A PDF's information dictionary as a reader should see it. */
export function cleanInfo({ Title, Author, Subject, CreationDate, ModDate }: RawPdf['info']): PdfInfo {
  return {
    title: text(Title, MAX_LENGTH.title, NO_TITLE),
    author: text(Author, MAX_LENGTH.author, NO_AUTHOR)?.split(/ ?; ?/).filter(Boolean).join(', ') || null,
    description: text(Subject, MAX_LENGTH.description, NO_DESCRIPTION),
    published: isoDate(CreationDate),
    modified: isoDate(ModDate),
  };
}

function text(value: string, maxLength: number, filler: RegExp): string | null {
  const plain = [...value.replace(INVISIBLE, ' ').trim()].slice(0, maxLength).join('');
  return plain && !filler.test(plain) ? plain : null;
}

/** A time with no zone stays without one. */
function isoDate(value: string): string | null {
  const [, year, month, day, hour, minute = '00', second = '00', utc, zoneHour, zoneMinute = '00'] =
    DATE.exec(value.trim()) ?? [];
  const date = `${year}-${month}-${day}`;
  if (Number(year) < 1900 || new Date(date).getUTCDate() !== Number(day)) return null;
  const full = `${date}T${hour}:${minute}:${second}${utc ?? (zoneHour ? `${zoneHour}:${zoneMinute}` : '')}`;
  return hour && !Number.isNaN(Date.parse(full)) ? full : date;
}
