/** The characters of `sample` that are drawn just like one that no font has. */
export function findMissingGlyphs(sample: string): string {
  const UNASSIGNED = '\u{10FFFD}';
  const draw = (character: string): string => {
    const canvas = Object.assign(document.createElement('canvas'), { width: 48, height: 48 });
    const pen = canvas.getContext('2d') as CanvasRenderingContext2D;
    pen.font = '32px sans-serif';
    pen.fillText(character, 4, 36);
    return canvas.toDataURL();
  };
  const missing = [draw(UNASSIGNED), draw(' ')];
  return [...sample].filter((character) => missing.includes(draw(character))).join('');
}
