// A small project for the page to show, before and after an edit.
const IMPORTS = "import { getLogger, registerUnittest } from 'difflogtest';\nconst logger = getLogger();\n";

export const MARKUP = '</script><img src=x onerror=alert(1)>';

export const sourceOf = (tests: Record<string, string>): string =>
  IMPORTS +
  Object.entries(tests)
    .map(([name, body]) => `registerUnittest({}, { name: ${JSON.stringify(name)} })(() => { ${body} });\n`)
    .join('');

export function shop(isEdited: boolean): Record<string, string> {
  const shipping = isEdited ? 5.9 : 4.5;
  const label = (city: string) => `logger.info('Carrier: ${isEdited ? 'Swift' : 'Parcel'} Post'); return '${city}';`;
  return {
    'src/cart.ts': sourceOf({
      checkout: `
        for (let n = 1; n <= 12; n++) logger.info('Added item', n);
        logger.info('Priced at', new Date().toISOString());
        logger.warning('Coupon "SPRING" has expired');
        logger.success('Shipping costs ${shipping} EUR');
        return { id: crypto.randomUUID(), items: 12, total: ${38 + shipping}, ${isEdited ? 'express: true,' : ''} currency: 'EUR' };`,
      emptyCart: 'return [];',
      rounding: `return ${isEdited ? 0.31 : 0.3};`,
      ...(isEdited ? { giftCard: 'return { balance: 20 };' } : { voucher: 'return 5;' }),
    }),
    'src/shipping/labels.ts': sourceOf({
      domestic: label('Leeds'),
      express: label('Porto'),
      overseas: label('Osaka'),
      tracking: isEdited
        ? `\n  process.stdout.write('Asking the carrier ${MARKUP}');\n  throw new Error('No such parcel');\n`
        : "return 'delivered';",
    }),
  };
}
