package dev.precept.mapping;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Something in a mapping file that is not Doctrine's, for a {@link MetadataListener} to act on: an XML element or attribute in
 * a foreign namespace, or an unknown YAML key.
 *
 * @param namespace the XML namespace; empty in YAML
 * @param name the local name or the key; empty for an item of a YAML list
 * @param text its own text or scalar value, or null
 * @param children its attributes and elements, or its keys or items
 * @param origin its file and line
 */
public record MappingExtension(
        String namespace, String name, @Nullable String text, List<MappingExtension> children, String origin) {
    /** Copies the children. */
    public MappingExtension {
        children = List.copyOf(children);
    }

    /** The first child of this name. */
    public Optional<MappingExtension> child(String childName) {
        return children.stream().filter(child -> child.name.equals(childName)).findFirst();
    }
}
