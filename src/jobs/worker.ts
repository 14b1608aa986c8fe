export { fillGap as default } from '../inpaint/fill-gap.ts';
