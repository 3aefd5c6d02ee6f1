package dev.precept.cli.internal.generate;

import dev.precept.cli.internal.generate.JavaClass.Mark;
import dev.precept.cli.internal.generate.JavaClass.Member;
import dev.precept.cli.internal.generate.JavaClass.TypeName;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.springframework.util.StringUtils;

/** Writes the source of one class. */
public final class SourceWriter {
    private static final int WIDTH = 120;
    private static final String INDENT = "    ";

    private final JavaClass type;
    private final Map<String, String> bySimpleName = new HashMap<>();
    private final Set<String> imports = new TreeSet<>();
    private final StringBuilder body = new StringBuilder();

    public SourceWriter(JavaClass type, List<JavaClass> all) {
        this.type = type;
        // A class of the package hides any other of its name, and a nested record hides both.
        all.stream()
                .filter(other -> other.packageName().equals(type.packageName()))
                .forEach(other -> bySimpleName.put(other.simpleName(), other.name));
        if (!type.key.isEmpty()) {
            bySimpleName.put(type.keyName(), type.keyType().name());
        }
    }

    public String write() {
        if (!type.notes.isEmpty()) {
            List<String> notes = type.notes.stream()
                    .map(note -> note.replace("*/", "*&#47;")
                            .replace("\\u", "&#92;u")
                            .replaceAll("\\s+", " "))
                    .toList();
            body.append(
                    notes.size() == 1 && notes.get(0).length() < WIDTH - 7
                            ? "/** " + notes.get(0) + " */\n"
                            : "/**\n * " + String.join("\n * ", notes) + "\n */\n");
        }
        type.marks.forEach(mark -> body.append(mark(mark, "")).append('\n'));
        body.append(type.isAbstract ? "public abstract class " : "public class ")
                .append(type.simpleName())
                .append(type.superclass == null ? "" : " extends " + shortened(type.superclass))
                .append(" {\n");
        List<String> blocks = new ArrayList<>();
        if (!type.key.isEmpty()) {
            blocks.add(INDENT + "public record " + type.keyName()
                    + type.key.entrySet().stream()
                            .map(part -> name(part.getValue()) + " " + part.getKey())
                            .collect(Collectors.joining(", ", "(", ") {}\n")));
        }
        type.members.forEach(member -> blocks.add(field(member)));
        type.members.forEach(member -> addAccessors(member, blocks));
        body.append(String.join("\n", blocks)).append("}\n");
        return "package " + type.packageName() + ";\n\n"
                + imports.stream().map(name -> "import " + name + ";\n").collect(Collectors.joining()) + "\n" + body;
    }

    private String field(Member member) {
        Class<?> made = member.made();
        return member.marks().stream()
                        .map(mark -> INDENT + mark(mark, INDENT) + "\n")
                        .collect(Collectors.joining()) + INDENT + "private " + name(member.type()) + " " + member.name()
                + (made == null ? "" : " = new " + shortened(made.getName()) + "<>()") + ";\n";
    }

    private void addAccessors(Member member, List<String> blocks) {
        String name = member.name();
        String declared = name(member.type());
        String property = StringUtils.capitalize(name);
        // "isActive" and "active" may both be fields.
        boolean asks = declared.equals("boolean")
                && name.matches("is\\p{Lu}.*")
                && type.members.stream().noneMatch(other -> other.name().equalsIgnoreCase(name.substring(2)));
        blocks.add(method(
                declared + " " + (asks ? name : (declared.equals("boolean") ? "is" : "get") + property) + "()",
                "return " + name));
        if (member.settable()) {
            blocks.add(method(
                    "void set" + (asks ? name.substring(2) : property) + "(" + declared + " " + name + ")",
                    "this." + name + " = " + name));
        }
    }

    private static String method(String signature, String statement) {
        return INDENT + "public " + signature + " {\n" + INDENT + INDENT + statement + ";\n" + INDENT + "}\n";
    }

    private String name(TypeName name) {
        return shortened(name.name())
                + (name.arguments().isEmpty()
                        ? ""
                        : name.arguments().stream().map(this::name).collect(Collectors.joining(", ", "<", ">")));
    }

    private String shortened(String name) {
        int dot = name.lastIndexOf('.');
        if (dot < 0) {
            return name;
        }
        String holder = name.substring(0, dot);
        String simple = name.substring(dot + 1);
        if (holder.matches(".*\\.\\p{Lu}[^.]*")) {
            return shortened(holder) + "." + simple;
        }
        if (!bySimpleName.computeIfAbsent(simple, first -> name).equals(name)) {
            return name;
        }
        if (!holder.equals("java.lang") && !holder.equals(type.packageName())) {
            imports.add(name);
        }
        return simple;
    }

    /** On one line if it fits, and otherwise with a line for each value. */
    private String mark(Mark mark, String indent) {
        return value(mark, indent, indent.length());
    }

    private String value(Object value, String indent, int column) {
        String line = line(value);
        if (column + line.length() < WIDTH) {
            return line;
        }
        if (value instanceof Mark mark) {
            String inner = indent + INDENT + INDENT;
            return "@" + shortened(mark.type().getName())
                    + mark.values().entrySet().stream()
                            .map(entry -> inner
                                    + label(mark, entry.getKey())
                                    + value(
                                            entry.getValue(),
                                            inner,
                                            inner.length()
                                                    + label(mark, entry.getKey())
                                                            .length()))
                            .collect(Collectors.joining(",\n", "(\n", ")"));
        }
        if (value instanceof List<?> items) {
            String inner = indent + INDENT;
            return items.size() == 1
                    ? value(items.get(0), indent, column)
                    : items.stream()
                            .map(item -> inner + value(item, inner, inner.length()))
                            .collect(Collectors.joining(",\n", "{\n", "\n" + indent + "}"));
        }
        return line;
    }

    private static String label(Mark mark, String name) {
        return name.equals("value") && mark.values().size() == 1 ? "" : name + " = ";
    }

    private String line(Object value) {
        if (value instanceof Mark mark) {
            return "@" + shortened(mark.type().getName())
                    + (mark.values().isEmpty()
                            ? ""
                            : mark.values().entrySet().stream()
                                    .map(entry -> label(mark, entry.getKey()) + line(entry.getValue()))
                                    .collect(Collectors.joining(", ", "(", ")")));
        }
        if (value instanceof List<?> items) {
            return items.size() == 1
                    ? line(items.get(0))
                    : items.stream().map(this::line).collect(Collectors.joining(", ", "{", "}"));
        }
        if (value instanceof Enum<?> constant) {
            return shortened(constant.getDeclaringClass().getName()) + "." + constant.name();
        }
        if (value instanceof TypeName name) {
            return name(name) + ".class";
        }
        return value instanceof String text
                ? '"'
                        + text.replace("\\", "\\\\")
                                .replace("\"", "\\\"")
                                .replace("\n", "\\n")
                                .replace("\r", "\\r")
                                .replace("\t", "\\t")
                        + '"'
                : value.toString();
    }
}
