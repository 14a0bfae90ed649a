// What importing a file that is meant for a bundler gives: nothing for a style sheet, else its path from the root.
import { relativePath } from '../model/paths.js';

const STYLE = /\.(?:css|s[ac]ss|less|styl|pcss)$/i;
const MEDIA =
  /\.(?:svg|a?png|jpe?g|gif|webp|avif|ico|bmp|woff2?|ttf|otf|eot|mp[34]|webm|ogg|wav|flac|pdf|txt|md|html)$/i;

export const isAsset = (file: string): boolean => STYLE.test(file) || MEDIA.test(file);

export function assetExports(file: string, root: string): unknown {
  return STYLE.test(file) ? {} : relativePath(root, file);
}
