import type { Tag } from '../html/tag.js';
import { KeywordMatcher } from './keywords.js';

/** What an element seems to be for, as bit flags. */
export const Role = {
  heading: 1 << 0,
  title: 1 << 1,
  paragraph: 1 << 2,
  lead: 1 << 3,
  author: 1 << 4,
  authorLink: 1 << 5,
  name: 1 << 6,
  date: 1 << 7,
  published: 1 << 8,
  modified: 1 << 9,
  /** The line of small print by a headline. */
  details: 1 << 10,
  image: 1 << 11,
  logo: 1 << 12,
  content: 1 << 13,
  /** Menus, footers and notices that every page of a site has. */
  furniture: 1 << 14,
  /** Comments and teasers, which have authors and dates of their own. */
  foreign: 1 << 15,
  caption: 1 << 16,
  /** An author's job, biography or portrait. */
  bio: 1 << 17,
  appRoot: 1 << 18,
  challenge: 1 << 19,
} as const;

const ROLES_BY_TAG = new Map<string, number>([
  ['h1', Role.heading],
  ['h2', Role.heading],
  ['h3', Role.heading],
  ['p', Role.paragraph],
  ['time', Role.date],
  ['relative-time', Role.date],
  ['address', Role.details],
  ['img', Role.image],
  ['amp-img', Role.image],
  ['article', Role.content],
  ['main', Role.content],
  ['nav', Role.furniture],
  ['footer', Role.furniture],
  ['dialog', Role.furniture],
  ['noscript', Role.furniture],
  ['button', Role.furniture],
  ['aside', Role.furniture],
  ['figcaption', Role.caption],
  ['blockquote', Role.caption],
  ['app-root', Role.appRoot],
]);

const CLASS_KEYWORDS = [
  [Role.title, 'title_ headline titel_ titre_ titulo_'],
  [Role.lead, '_lead_ _lede_ standfirst _dek_ _deck_ subtitle subhead summary excerpt _intro _chapo abstract vorspann'],
  [
    Role.author,
    `author byline by_line _autor _auteur _writer _redakteur _verfasser _firma_ _signature_ posted_by postedby
    written_by _creator_ _reporter _journalist contributor _submitted_by _forfatter _szerzo _yazar _penulis _vcard`,
  ],
  [Role.name, 'name_ _fn_ _nom_ _nombre_'],
  [Role.date, '_date date_ _time time_ timestamp datum _fecha _data_ _dato_ _tarih _posted _created _submitted'],
  [Role.published, 'publish _pub_date pubdate pubtime _posted _created _post_date _entry_date _publica _release'],
  [Role.modified, 'updated modified _update_ lastmod _last_edit aktualisiert'],
  [Role.details, '_meta meta_ _info info_ _dateline _submitted _details_ _source_'],
  [Role.logo, 'logo _brand_ _site_title _site_name _sitename _blog_title avatar _icon_ _sprite _emoji _badge'],
  [
    Role.content,
    `_entry_content _post_content _article_body _articlebody _article_content _article_text _post_body _story_body
    _main_content _markdown_body _parser_output`,
  ],
  [
    Role.furniture,
    `_nav_ _navbar _navigation _menu_ _footer _sidebar _side_bar _breadcrumb _cookie _consent _gdpr _newsletter
    _modal _popup _advert _ads_ _ad_ _sponsor _subscribe _paywall _login _topbar _top_bar _share_ _sharing _ticker`,
  ],
  [
    Role.foreign,
    `_comment_ _comments_ commentlist _kommentar _comentario _commentaire _disqus _reply_ _replies_ _related
    _recommend _teaser _popular _trending _most_read _more_stories _read_next _recent _latest _outbrain _taboola
    _promo _similar _prev_ _previous_ _next_post _recirc`,
  ],
  [Role.caption, 'caption _credit _copyright _photographer _photo_author _image_author _bildquelle'],
  [Role.bio, '_bio_ _biography _job _role_ _position_ _description_ _desc_ _affiliation _twitter _email_ _follow'],
  [
    Role.challenge,
    `_challenge_form _challenge_running _challenge_stage _challenge_error _cf_browser_verification _cf_error_details
    _px_captcha _captcha _recaptcha _turnstile _sec_if_cpt _anubis`,
  ],
] as const;

const ID_KEYWORDS = [[Role.appRoot, '_root_ _app_ _next_ _nuxt_ _gatsby_ _svelte_ _mount_ _application_']] as const;

const LINK_KEYWORDS = [
  [
    Role.authorLink,
    `_author_ _authors_ _autor_ _autoren_ _autores_ _autore_ _autori_ _auteur_ _auteurs_ _byline_ _journalist
    _contributor _writers_ _redakteur _columnist _reporter_ _reporters_ _yazarlar_ _forfatter`,
  ],
] as const;

let classes: KeywordMatcher | undefined;
let ids: KeywordMatcher | undefined;
let links: KeywordMatcher | undefined;

export function rolesOf(tag: Tag): number {
  const { name } = tag.kind;
  let roles = ROLES_BY_TAG.get(name) ?? 0;
  if (tag.attributeCount === 0) return roles;
  classes ??= new KeywordMatcher(CLASS_KEYWORDS);
  ids ??= new KeywordMatcher(ID_KEYWORDS);
  roles |= search(tag, 'class', classes) | search(tag, 'id', classes) | search(tag, 'id', ids);
  roles |= search(tag, 'itemprop', classes) | search(tag, 'data-testid', classes);
  if (name === 'a') {
    links ??= new KeywordMatcher(LINK_KEYWORDS);
    roles |= search(tag, 'href', links) | search(tag, 'rel', links);
  } else if (tag.has('hidden')) {
    roles |= Role.furniture;
  }
  return roles;
}

function search(tag: Tag, attribute: string, matcher: KeywordMatcher): number {
  const index = tag.find(attribute);
  return index < 0 ? 0 : matcher.match(tag.bytes, tag.valueStartAt(index), tag.valueEndAt(index));
}
