package dev.precept.mapping.internal.files;

import dev.precept.mapping.FileDriver;
import dev.precept.mapping.MappingException;
import java.io.StringReader;
import java.util.Arrays;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import javax.xml.XMLConstants;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/** Parses XML into entries. It refuses a document type, so it never fetches or expands anything. */
final class XmlTree {
    /** The parser tells only where a tag ends, so each one's start is looked up in the text. */
    private static final Pattern MARKUP =
            Pattern.compile("(?s)<!--.*?-->|<!\\[CDATA\\[.*?]]>|<\\?.*?\\?>|(<!DOCTYPE)|(<[^/!?][^<]*+)");

    private static final Pattern DECLARATION = Pattern.compile("\\s*<\\?xml\\s[^>]*>");

    private final String location;
    private final String text;
    private final Matcher markup;
    private final int[] lineEnds;
    private String own = "";

    XmlTree(FileDriver.Source file) {
        this.location = file.location();
        Matcher declaration = DECLARATION.matcher(file.text());
        // The text is decoded already, and an editor may have left an empty line above the declaration.
        this.text = declaration.lookingAt()
                ? declaration.group().replaceAll("[^\\n]", "") + file.text().substring(declaration.end())
                : file.text();
        this.markup = MARKUP.matcher(text);
        this.lineEnds = IntStream.range(0, text.length())
                .filter(i -> text.charAt(i) == '\n')
                .toArray();
    }

    Entry parse() {
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        try {
            String first = nextTag();
            XMLStreamReader xml = factory.createXMLStreamReader(new StringReader(text));
            xml.nextTag();
            own = Objects.requireNonNullElse(xml.getNamespaceURI(), "");
            Entry root = element(xml, first, 1);
            while (xml.hasNext()) {
                xml.next();
            }
            return root;
        } catch (XMLStreamException e) {
            String reason = String.valueOf(e.getMessage())
                    .replaceFirst("(?s).*Message: ", "")
                    .strip();
            int line = e.getLocation() == null ? 1 : Math.max(1, e.getLocation().getLineNumber());
            throw reason.contains("PrefixUnbound")
                    ? new MappingException(
                            location + ":" + line + ": The prefix of " + reason.replaceFirst(".*&(\\S+:[^&]+).*", "$1")
                                    + " is not declared.",
                            "Declare its namespace with xmlns.")
                    : new MappingException(
                            location + ":" + line + ": The XML is not well-formed: " + reason,
                            "Check the tags and quotes there and just before.");
        }
    }

    private String nextTag() {
        while (markup.find()) {
            if (markup.group(1) != null) {
                throw new MappingException(
                        originAt(markup.start()) + ": The file has a document type, which Precept does not read.",
                        "Remove the DOCTYPE, and write out any entities that it defines.");
            }
            if (markup.group(2) != null) {
                return markup.group(2);
            }
        }
        return "";
    }

    private String originAt(int offset) {
        int found = Arrays.binarySearch(lineEnds, offset);
        return location + ":" + ((found < 0 ? -found - 1 : found) + 1);
    }

    private Entry element(XMLStreamReader xml, String tag, int depth) throws XMLStreamException {
        int start = tag.isEmpty() ? 0 : markup.start();
        String namespace = foreign(xml.getNamespaceURI());
        String option =
                namespace.isEmpty() && xml.getLocalName().equals("option") ? xml.getAttributeValue(null, "name") : null;
        Entry element = new Entry(
                option == null ? Entry.Form.ELEMENT : Entry.Form.ATTRIBUTE,
                namespace,
                option == null ? xml.getLocalName() : option,
                originAt(start));
        if (depth > Entry.MAX_DEPTH) {
            throw element.fault(
                    "Elements are nested deeper than the limit of " + Entry.MAX_DEPTH + ".",
                    "Check for tags that are closed too late.");
        }
        for (int i = 0; option == null && i < xml.getAttributeCount(); i++) {
            String name = xml.getAttributeLocalName(i);
            if (!XMLConstants.W3C_XML_SCHEMA_INSTANCE_NS_URI.equals(xml.getAttributeNamespace(i))) {
                Matcher place = Pattern.compile("(?<=[\\s:])" + Pattern.quote(name) + "\\s*=")
                        .matcher(tag);
                Entry attribute = new Entry(
                        Entry.Form.ATTRIBUTE,
                        foreign(xml.getAttributeNamespace(i)),
                        name,
                        originAt(start + (place.find() ? place.start() : 0)));
                attribute.text = xml.getAttributeValue(i);
                element.children.add(attribute);
            }
        }
        StringBuilder content = new StringBuilder();
        for (int event = xml.next(); event != XMLStreamConstants.END_ELEMENT; event = xml.next()) {
            if (event == XMLStreamConstants.START_ELEMENT) {
                element.children.add(element(xml, nextTag(), depth + 1));
            } else if (event == XMLStreamConstants.CHARACTERS || event == XMLStreamConstants.CDATA) {
                content.append(xml.getText());
            }
        }
        element.text = option == null && content.toString().isBlank() ? null : content.toString();
        return element;
    }

    private String foreign(@Nullable String namespace) {
        return namespace == null || namespace.equals(own) ? "" : namespace;
    }
}
