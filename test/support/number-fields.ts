import { expect } from 'vitest';
import { settled } from './browser.ts';

/** The boxes that hold words. Any other box that can be typed in has to pass as a number field. */
const WORDS =
  /^(Session name|Name|Unit|Model|Serial number|Note,|Watch this|Our AE|Our IP|Accepted senders|Keep sessions|Search|Subject|BIDS folder)/;

const stateOf = (field) =>
  field.evaluate((input) => {
    const query =
      input.ariaInvalid === 'true' && document.getElementById(input.getAttribute('aria-describedby'));
    return {
      text: input.value,
      message: query ? query.innerText : undefined,
      buttons: query ? [...query.parentElement.querySelectorAll('button')].map((one) => one.innerText) : [],
    };
  });

export async function type(field, text) {
  await field.fill(text);
  await field.press('Enter');
  return stateOf(field);
}

/** Whether a message names a rule that this value does break. */
function breaks(value, message) {
  const [, end, limit] = /at (least|most) ([\d.]+\d|\d)/.exec(message) ?? [];
  if (end) return end === 'least' ? value < Number(limit) : value > Number(limit);
  if (message.includes('odd')) return value % 2 !== 1;
  return message.includes('whole number') && !Number.isInteger(value);
}

async function checkField(field, name) {
  const before = await field.inputValue();
  const kept = expect.stringContaining(`Still in use: ${before.replaceAll('-', '−').replaceAll(',', ';')}`);

  expect(await type(field, 'abc'), name).toEqual({
    text: 'abc',
    message: kept,
    buttons: [expect.any(String)],
  });

  const thousand = await type(field, '4,000');
  expect(thousand, name).toMatchObject({ text: '4,000', message: kept });
  const offered = thousand.buttons.slice(0, -1).map((button) => parseFloat(button.replace('Use ', '')));
  if (offered.length === 0)
    expect(breaks(4, thousand.message) || /Give 2/.test(thousand.message), name).toBe(true);
  else expect(offered, name).toEqual([4, 4000].filter((value) => !breaks(value, thousand.message)));

  const { text, message, buttons } = await type(field, '1,2');
  if (message === undefined)
    expect(text, name).toMatch(/channels|Phase values/.test(name) ? /^1, 2$/ : /^1\.2$/);
  else expect(/^Use 1\.2\b/.test(buttons[0]) || breaks(1.2, message), `${name}: ${message}`).toBe(true);

  await type(field, before);
  // The reply to the last change may pass over the field first.
  await expect
    .poll(() => stateOf(field), { message: name })
    .toMatchObject({ text: before, message: undefined });
}

/** Unfolds the screen, tries each number field, and puts its value back. Gives their number. */
export async function checkNumberFields(page, within = page) {
  await page.locator('details').evaluateAll((all) => all.forEach((details) => (details.open = true)));
  const boxes = within.locator('input:visible:not([type=checkbox], [type=radio], [type=range])');
  const names = await boxes.evaluateAll((all) => all.map((box) => box.ariaLabel ?? box.labels[0].innerText));
  const fresh = [...names.entries()].filter(([, name]) => !WORDS.test(name));
  const fields = await boxes.elementHandles();
  for (const [index, name] of fresh) await checkField(fields[index], name);
  if (await page.locator('main[aria-busy]').count()) await settled(page);
  return fresh.length;
}
