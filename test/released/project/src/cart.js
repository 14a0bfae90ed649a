export class Cart {
  items = [2, 3];

  total(rates) {
    return { sum: this.items.reduce((a, b) => a + b) * rates.get('EUR'), at: new Date(0), big: 1n };
  }

  remove() {
    throw new RangeError('empty');
  }
}
