// Typed ways into the document.

/** @template {Element} T @param {string} selector @param {new () => T} type */
export function elements(selector, type) {
    return [...document.querySelectorAll(selector)].map((found) => {
        if (!(found instanceof type)) {
            throw new TypeError(`${selector} is no ${type.name}`);
        }
        return found;
    });
}

/** @template {Element} T @param {string} selector @param {new () => T} type */
export function element(selector, type) {
    const [first] = elements(selector, type);
    if (first === undefined) {
        throw new TypeError(`The page has no ${selector}`);
    }
    return first;
}

/**
 * Always as text, since it may hold a file's name.
 * @param {string} selector @param {string} text
 */
export function setText(selector, text) {
    const target = element(selector, HTMLElement);
    if (target.textContent !== text) {
        target.textContent = text;
    }
}
