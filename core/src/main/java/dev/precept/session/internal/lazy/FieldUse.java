package dev.precept.session.internal.lazy;

import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.asm.ClassReader;
import org.springframework.asm.ClassVisitor;
import org.springframework.asm.Handle;
import org.springframework.asm.MethodVisitor;
import org.springframework.asm.Opcodes;
import org.springframework.asm.SpringAsmInfo;
import org.springframework.asm.Type;

/** Reads an entity's bytecode to learn which fields each method can touch, so that only those need loading. */
final class FieldUse {

    /**
     * What a method does, with all that it calls inside the class.
     *
     * @param opaque whether it may touch fields that are not listed
     * @param readsOnly whether it uses {@code this} for nothing but reading the listed fields
     */
    record Use(Set<String> fields, boolean opaque, boolean readsOnly) {}

    private final Set<String> owners = new HashSet<>();
    private final Map<String, List<Body>> bodies = new HashMap<>();
    private final Set<String> foreign = new HashSet<>();
    private boolean unreadable;

    FieldUse(Class<?> type) {
        List<Class<?>> hierarchy = Stream.<Class<?>>iterate(type, level -> level != Object.class, Class::getSuperclass)
                .toList();
        hierarchy.forEach(level -> owners.add(Type.getInternalName(level)));
        hierarchy.forEach(this::read);
    }

    private void read(Class<?> type) {
        try (InputStream bytes = type.getResourceAsStream("/" + Type.getInternalName(type) + ".class")) {
            if (bytes == null) {
                unreadable = true;
                return;
            }
            new ClassReader(bytes)
                    .accept(
                            new ClassVisitor(SpringAsmInfo.ASM_VERSION) {
                                @Override
                                public MethodVisitor visitMethod(
                                        int access,
                                        String name,
                                        String descriptor,
                                        String signature,
                                        String[] exceptions) {
                                    Body body = new Body();
                                    bodies.computeIfAbsent(name + descriptor, key -> new ArrayList<>())
                                            .add(body);
                                    // The argument of equals is loaded when the receiver is lazy, and else is another
                                    // row anyway.
                                    return name.equals("equals")
                                            ? body
                                            : new ForeignAccess(access, descriptor, body, FieldUse.this::noteForeign);
                                }
                            },
                            ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
        } catch (IOException | IllegalArgumentException e) {
            unreadable = true;
        }
    }

    private void noteForeign(String owner, String field) {
        if (owners.contains(owner)) {
            foreign.add(field);
        }
    }

    /** Whether the class's code touches the field on other instances, which are then not asked to load it. */
    boolean isTouchedOnOthers(Field field) {
        return foreign.contains(field.getName());
    }

    Use of(Method method) {
        String start = method.getName() + Type.getMethodDescriptor(method);
        Set<String> fields = new HashSet<>();
        boolean opaque = unreadable;
        boolean readsOnly = !unreadable;
        Set<String> seen = new HashSet<>(Set.of(start));
        Deque<String> open = new ArrayDeque<>(seen);
        while (!open.isEmpty()) {
            for (Body body : bodies.getOrDefault(open.pop(), List.of())) {
                fields.addAll(body.fields);
                opaque |= body.opaque;
                readsOnly &= body.usesOfThis == body.readsOfThis;
                body.calls.stream().filter(seen::add).forEach(open::push);
            }
        }
        return new Use(Set.copyOf(fields), opaque, readsOnly);
    }

    private final class Body extends MethodVisitor {
        private final Set<String> fields = new HashSet<>();
        private final Set<String> calls = new HashSet<>();
        private boolean opaque;
        private int usesOfThis;
        private int readsOfThis;
        private boolean thisOnTop;

        Body() {
            super(SpringAsmInfo.ASM_VERSION);
        }

        @Override
        public void visitVarInsn(int opcode, int variable) {
            thisOnTop = opcode == Opcodes.ALOAD && variable == 0;
            usesOfThis += thisOnTop ? 1 : 0;
        }

        @Override
        public void visitFieldInsn(int opcode, String owner, String name, String descriptor) {
            if (owners.contains(owner) && (opcode == Opcodes.GETFIELD || opcode == Opcodes.PUTFIELD)) {
                fields.add(name);
                readsOfThis += thisOnTop && opcode == Opcodes.GETFIELD ? 1 : 0;
            }
            thisOnTop = false;
        }

        @Override
        public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean isInterface) {
            call(owner, name + descriptor);
        }

        @Override
        public void visitInvokeDynamicInsn(String name, String descriptor, Handle bootstrap, Object... arguments) {
            thisOnTop = false;
            for (Object argument : arguments) {
                if (argument instanceof Handle lambda) {
                    call(lambda.getOwner(), lambda.getName() + lambda.getDesc());
                }
            }
        }

        private void call(String owner, String method) {
            thisOnTop = false;
            if (owners.contains(owner)) {
                calls.add(method);
            } else {
                // A nested class reaches private fields, and a reflective toString or equals reaches all.
                opaque |= owners.stream().anyMatch(outer -> owner.startsWith(outer + "$"))
                        || method.toLowerCase(Locale.ROOT).startsWith("reflection");
            }
        }
    }
}
