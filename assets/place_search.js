// Dash takes a third of a second to index every place, so the search gets them when it is approached.
(() => {
  const ID = { control: "parameter", name: "place" };
  let withheld;
  let wanted = false;

  // Until then, the stroke of layouts/components/search.py keeps only the chosen place.
  function narrowed(stroke) {
    if (wanted || stroke.id.control !== ID.control || stroke.id.name !== ID.name) return stroke;
    withheld = stroke.props;
    const { value } = window.dash_component_api.getLayout(ID).props;
    return { id: ID, props: { options: withheld.options.filter((option) => option.value === value) } };
  }

  function fill({ target }) {
    if (wanted || !target.closest?.(".site-header .field-place")) return;
    wanted = true;
    if (withheld) window.dash_clientside.set_props(ID, withheld);
  }
  for (const type of ["pointerover", "focusin", "click"]) document.addEventListener(type, fill, true);

  window.massproj = { ...window.massproj, narrowed };
})();
