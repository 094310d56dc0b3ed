/** A ref that gives an SVG image its address. Some drawing programs know only the older of the two attributes. */
export function linkTo(url: string): (image: SVGImageElement | null) => void {
  const XLINK = 'http://www.w3.org/1999/xlink';
  return (image) => {
    if (image && image.getAttributeNS(XLINK, 'href') !== url) image.setAttributeNS(XLINK, 'xlink:href', url);
  };
}
