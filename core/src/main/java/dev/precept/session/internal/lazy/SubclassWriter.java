package dev.precept.session.internal.lazy;

import java.io.Serializable;
import java.lang.reflect.Method;
import java.util.List;
import java.util.function.Consumer;
import org.springframework.asm.ClassWriter;
import org.springframework.asm.Label;
import org.springframework.asm.MethodVisitor;
import org.springframework.asm.Opcodes;
import org.springframework.asm.Type;

/** Writes the subclass whose methods ask a {@link LazyEntity.Hook} before they run the entity's own code. */
final class SubclassWriter implements Opcodes {

    private static final String LAZY = Type.getInternalName(LazyEntity.class);
    private static final String HOOK = Type.getDescriptor(LazyEntity.Hook.class);
    private static final String FIELD = "preceptHook";

    private final ClassWriter out = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    private final String name;
    private final String parent;

    private SubclassWriter(String name, Class<?> parent) {
        this.name = name.replace('.', '/');
        this.parent = Type.getInternalName(parent);
    }

    static byte[] write(String name, Class<?> parent, List<Method> methods, boolean withConstructor) {
        SubclassWriter writer = new SubclassWriter(name, parent);
        writer.out.visit(
                V17, ACC_PUBLIC | ACC_SUPER | ACC_SYNTHETIC, writer.name, null, writer.parent, new String[] {LAZY});
        writer.hookField();
        if (withConstructor) {
            writer.method(
                    ACC_PUBLIC,
                    "<init>",
                    "()V",
                    RETURN,
                    code -> code.visitMethodInsn(INVOKESPECIAL, writer.parent, "<init>", "()V", false));
        }
        if (Serializable.class.isAssignableFrom(parent)
                && methods.stream().noneMatch(method -> method.getName().equals("writeReplace"))) {
            writer.method(
                    ACC_PRIVATE,
                    "writeReplace",
                    "()Ljava/lang/Object;",
                    ARETURN,
                    code -> code.visitMethodInsn(
                            INVOKESTATIC, LAZY, "plainCopy", "(Ljava/lang/Object;)Ljava/lang/Object;", true));
        }
        for (int i = 0; i < methods.size(); i++) {
            writer.override(methods.get(i), i);
        }
        writer.out.visitEnd();
        return writer.out.toByteArray();
    }

    private void hookField() {
        out.visitField(ACC_PRIVATE | ACC_TRANSIENT | ACC_VOLATILE | ACC_SYNTHETIC, FIELD, HOOK, null, null)
                .visitEnd();
        method(
                ACC_PUBLIC | ACC_SYNTHETIC,
                FIELD,
                "()" + HOOK,
                ARETURN,
                code -> code.visitFieldInsn(GETFIELD, name, FIELD, HOOK));
        method(ACC_PUBLIC | ACC_SYNTHETIC, FIELD, "(" + HOOK + ")V", RETURN, code -> {
            code.visitVarInsn(ALOAD, 1);
            code.visitFieldInsn(PUTFIELD, name, FIELD, HOOK);
        });
    }

    private void override(Method method, int index) {
        String descriptor = Type.getMethodDescriptor(method);
        int access = (method.getModifiers() & (ACC_PUBLIC | ACC_PROTECTED)) | (method.isVarArgs() ? ACC_VARARGS : 0);
        // Being a synthetic bridge hides the override from tools that look for the method's annotations and generics.
        method(
                access | ACC_SYNTHETIC | ACC_BRIDGE,
                method.getName(),
                descriptor,
                Type.getReturnType(method).getOpcode(IRETURN),
                code -> {
                    Label loaded = new Label();
                    int hook = Type.getArgumentsAndReturnSizes(descriptor) >> 2;
                    code.visitFieldInsn(GETFIELD, name, FIELD, HOOK);
                    code.visitVarInsn(ASTORE, hook);
                    code.visitVarInsn(ALOAD, hook);
                    code.visitJumpInsn(IFNULL, loaded);
                    code.visitVarInsn(ALOAD, hook);
                    code.visitLdcInsn(index);
                    code.visitMethodInsn(
                            INVOKEINTERFACE, Type.getInternalName(LazyEntity.Hook.class), "beforeMethod", "(I)V", true);
                    code.visitLabel(loaded);
                    code.visitFrame(F_SAME, 0, null, 0, null);
                    if (method.getName().equals("equals")
                            && method.getParameterCount() == 1
                            && !method.getParameterTypes()[0].isPrimitive()) {
                        code.visitVarInsn(ALOAD, 1);
                        code.visitMethodInsn(INVOKESTATIC, LAZY, "load", "(Ljava/lang/Object;)V", true);
                    }
                    code.visitVarInsn(ALOAD, 0);
                    int variable = 1;
                    for (Type argument : Type.getArgumentTypes(method)) {
                        code.visitVarInsn(argument.getOpcode(ILOAD), variable);
                        variable += argument.getSize();
                    }
                    code.visitMethodInsn(INVOKESPECIAL, parent, method.getName(), descriptor, false);
                });
    }

    /** The body starts with {@code this} on the stack. */
    private void method(
            int access, String methodName, String descriptor, int returnOpcode, Consumer<MethodVisitor> body) {
        MethodVisitor code = out.visitMethod(access, methodName, descriptor, null, null);
        code.visitCode();
        code.visitVarInsn(ALOAD, 0);
        body.accept(code);
        code.visitInsn(returnOpcode);
        code.visitMaxs(0, 0);
        code.visitEnd();
    }
}
