// The words over the map: what to do next, and what has gone wrong.
import { element, elements, setText } from './dom.js';

const isTouch = matchMedia('(pointer: coarse)');

/** @param {string} tool @param {import('./protocol').Figures} figures */
function hintFor(tool, { selected, isWatched }) {
    if (tool === 'pan') {
        const zoom = isTouch.matches ? 'pinch' : 'scroll';
        return `${isWatched ? 'This one plays itself. ' : ''}Drag to look around, ${zoom} to zoom`;
    }
    if (tool === 'wall') {
        return 'Drag to draw a wall across their way';
    }
    if (tool === 'erase') {
        return 'Drag over a wall to erase it';
    }
    const click = isTouch.matches ? 'Tap' : 'Click';
    return selected === 0 ? 'Drag a box round some units' :
        `${selected.toLocaleString('en')} selected. ${click} a goal`;
}

/** @param {string} tool @param {import('./protocol').Figures} figures */
export function showHint(tool, figures) {
    const isAll = figures.selected === figures.units;
    setText('#hint span', hintFor(tool, figures));
    element('#select-all', HTMLElement).hidden = tool !== 'command' || isAll;
    element('#select-none', HTMLElement).hidden = tool !== 'command' || figures.selected === 0;
}

/**
 * Explains an overlay that is on, if any is, in the words of its tooltip without the key.
 * @param {HTMLElement} latest The overlay's button that was last pressed.
 */
export function showLegend(latest) {
    const pressed = elements('[data-overlay][aria-pressed=true]', HTMLElement);
    const [button] = pressed.includes(latest) ? [latest] : pressed;
    setText('#legend', button ? button.title.replace(/ \(.\)$/, '.') : '');
}

/** @param {string} text Empty to take the notice down. @param {boolean} offersEncodings */
export function showNotice(text, offersEncodings = false) {
    setText('#notice p', text);
    element('#notice', HTMLElement).hidden = text === '';
    element('#encodings', HTMLElement).hidden = !offersEncodings;
}
