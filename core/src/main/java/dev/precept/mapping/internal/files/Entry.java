package dev.precept.mapping.internal.files;

import static java.util.Objects.requireNonNull;

import dev.precept.mapping.MappingException;
import dev.precept.mapping.MappingExtension;
import dev.precept.mapping.internal.draft.Faults;
import dev.precept.type.internal.Spelling;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/**
 * An XML element or attribute, or a YAML key or list item. It is asked for what it holds by YAML's keys, and remembers the
 * questions, so that what nobody took can be told from a typo.
 */
final class Entry {
    static final int MAX_DEPTH = 32;

    enum Form {
        /** An XML element. */
        ELEMENT,
        /** An XML attribute, or an option. */
        ATTRIBUTE,
        /** Anything in YAML. */
        KEY
    }

    final Form form;
    /** Empty unless it is a foreign one. */
    final String namespace;

    final String name;
    final String origin;
    final List<Entry> children = new ArrayList<>();
    final Set<String> asked = new HashSet<>();

    @Nullable
    String text;

    boolean taken;
    /** Where the extensions in it go, unless an entry further down has a place of its own. */
    @Nullable
    List<MappingExtension> extensions;

    Entry(Form form, String namespace, String name, String origin) {
        this.form = form;
        this.namespace = namespace;
        this.name = name;
        this.origin = origin;
    }

    boolean isXml() {
        return form != Form.KEY;
    }

    String spell(String key) {
        return isXml() ? key.replaceAll("(?=[A-Z])", "-").toLowerCase(Locale.ROOT) : key;
    }

    MappingException fault(String problem, String cure) {
        return new MappingException(Faults.placed(origin, problem), cure);
    }

    private Stream<Entry> ask(String key, Form xmlForm) {
        String spelled = spell(key);
        asked.add(spelled);
        return children.stream()
                .filter(child ->
                        child.name.equals(spelled) && child.namespace.isEmpty() && (!isXml() || child.form == xmlForm));
    }

    private Entry take() {
        taken = true;
        return this;
    }

    private boolean isNull() {
        return !isXml() && text == null && children.isEmpty();
    }

    /** The attribute, or the key whatever it holds, unless that is null. */
    @Nullable
    Entry find(String key) {
        return ask(key, Form.ATTRIBUTE)
                .findFirst()
                .map(Entry::take)
                .filter(found -> !found.isNull())
                .orElse(null);
    }

    /** The first such element, or the key unless it holds null. */
    @Nullable
    Entry part(String key) {
        return ask(key, Form.ELEMENT)
                .findFirst()
                .map(Entry::take)
                .filter(found -> !found.isNull())
                .orElse(null);
    }

    /** The same, for one that has keys. */
    @Nullable
    Entry child(String key) {
        Entry child = part(key);
        return child == null ? null : child.withKeys();
    }

    Entry withKeys() {
        if (!isXml() && (StringUtils.hasText(text) || children.stream().anyMatch(child -> child.name.isEmpty()))) {
            throw fault(
                    (name.isEmpty() ? "The item" : '"' + name + '"') + " holds "
                            + (text == null ? "a list" : "the value \"" + text + '"') + ", where keys are expected.",
                    "Write each setting as \"key: value\" on an indented line of its own.");
        }
        return this;
    }

    /** The XML elements of this name, or else all keys or items. */
    List<Entry> items(String element) {
        if (!isXml() && StringUtils.hasText(text)) {
            withKeys();
        }
        return (isXml() ? ask(element, Form.ELEMENT) : children.stream())
                .map(Entry::take)
                .toList();
    }

    /** The items of a group, which in XML is an element of its own. */
    List<Entry> group(String key, String element) {
        Entry group = part(key);
        return group == null ? List.of() : group.items(element);
    }

    /** Attributes of one kind, which in XML stand directly in their class. */
    List<Entry> members(String key, String element) {
        return isXml() ? items(element) : group(key, element);
    }

    /** Its own value. */
    String scalar() {
        if (text == null) {
            throw fault(
                    (name.isEmpty() ? "The item" : '"' + name + '"') + " needs a single value.",
                    "Write it on the same line.");
        }
        return text;
    }

    /** A value without the space around it; an empty one counts as none. */
    @Nullable
    String value(String key) {
        Entry found = find(key);
        return found == null || found.scalar().isBlank() ? null : found.scalar().strip();
    }

    String required(String key) {
        String value = value(key);
        if (value == null) {
            Entry near = children.stream()
                    .filter(child -> !child.taken
                            && !Spelling.suggest(child.name, List.of(spell(key)))
                                    .isEmpty())
                    .findFirst()
                    .orElse(null);
            throw near == null
                    ? fault(this + " has no " + spell(key) + ".", "Add it.")
                    : near.fault(
                            this + " has no " + spell(key) + ", but \"" + near.name + "\".",
                            "Did you mean \"" + spell(key) + "\"?");
        }
        return value;
    }

    /** What names a member: an attribute in XML, and its own key in YAML. */
    String nameBy(String attribute) {
        if (!isXml() && name.isEmpty()) {
            throw fault("A list stands where names are expected.", "Write \"name:\" without a dash before it.");
        }
        return isXml() ? required(attribute) : name;
    }

    /** The same where YAML also takes a key "name", and the name may be missing. */
    @Nullable
    String optionalName() {
        String stated = value("name");
        return stated != null || isXml() || name.matches("\\d*") ? stated : name;
    }

    boolean flag(String key, boolean fallback) {
        Entry found = find(key);
        String word = found == null ? "" : found.scalar().strip().toLowerCase(Locale.ROOT);
        if (found != null && !word.matches("true|1|false|0|") && (isXml() || !word.matches("yes|on"))) {
            throw found.fault(
                    found.name + " is \"" + found.text + "\".",
                    "Write true or false."
                            + (!isXml() && word.matches("no|off") ? " Doctrine takes this word for true." : ""));
        }
        return found == null ? fallback : !word.matches("false|0|");
    }

    /** A whole number. Exported files have 0 for one that is not set. */
    @Nullable
    Long number(String key, long max) {
        String value = value(key);
        if (value != null && (!value.matches("\\+?\\d{1,18}") || Long.parseLong(value) > max)) {
            throw requireNonNull(find(key))
                    .fault(spell(key) + " is \"" + value + "\".", "Write a whole number from 0 to " + max + ".");
        }
        return value == null || Long.parseLong(value) == 0 ? null : Long.valueOf(value);
    }

    @Nullable
    Integer size(String key) {
        // Files made from MySQL's longtext state its length, which is beyond an int.
        Long size = number(key, 0xFFFFFFFFL);
        return size == null ? null : (int) Math.min(size, Integer.MAX_VALUE);
    }

    <T> @Nullable T choice(String key, Map<String, T> choices) {
        String value = value(key);
        return value == null ? null : requireNonNull(find(key)).choose(spell(key), value, choices);
    }

    /** One of some words, in either letter case, and whatever stands between its parts. */
    <T> T choose(String what, String word, Map<String, T> choices) {
        return choices.entrySet().stream()
                .filter(choice -> bare(choice.getKey()).equals(bare(word)))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElseThrow(() -> fault(
                        "\"" + word + "\" is no " + what + ".",
                        Faults.suggest(
                                word,
                                choices.keySet(),
                                "Choose from " + String.join(", ", new TreeSet<>(choices.keySet())) + ".")));
    }

    static <E extends Enum<E>> Map<String, E> constants(Class<E> type) {
        return EnumSet.allOf(type).stream().collect(Collectors.toMap(Enum::name, constant -> constant));
    }

    static String bare(String word) {
        return word.replaceAll("[-_\\s]", "").toLowerCase(Locale.ROOT);
    }

    /** Its own values: a list, or one text with commas. */
    List<String> words() {
        Stream<String> words = text != null
                ? Stream.of(text.split(","))
                : children.stream().map(child -> child.take().scalar());
        return words.map(String::strip).filter(word -> !word.isEmpty()).toList();
    }

    List<String> words(String key) {
        Entry found = find(key);
        return found == null ? List.of() : found.words();
    }

    /** Takes all that is in it, for something that has no meaning here. */
    void skip() {
        take().children.forEach(Entry::skip);
    }

    MappingExtension asExtension() {
        return new MappingExtension(
                namespace, name, text, children.stream().map(Entry::asExtension).toList(), origin);
    }

    @Override
    public String toString() {
        return form == Form.ELEMENT ? "<" + name + ">" : name.isEmpty() ? "The item" : '"' + name + '"';
    }
}
