import { tags } from "./dom.js";
import { Component } from "./vendor/preact.js";

/** Reports its text once it has been typed. Until then, nothing that the page draws can overwrite it. */
export class TextBox extends Component {
  typed = null;

  report = () => {
    const { typed } = this;
    this.typed = null;
    if (typed !== null) this.props.onText(typed);
    this.forceUpdate();
  };

  render({ text, onText, ...properties }) {
    const onInput = ({ target }) => (this.typed = target.value);
    const onKeyDown = (event) => {
      if (event.isComposing) return; // the key belongs to the input method
      if (event.key === "Escape") this.typed = null;
      if (["Enter", "Escape"].includes(event.key)) this.report();
    };
    const handlers = { onInput, onKeyDown, onChange: this.report, onBlur: this.report };
    return tags.input({ value: this.typed ?? text, autocomplete: "off", spellcheck: false, ...handlers, ...properties });
  }
}
