package dev.precept.session.internal.lazy;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.springframework.asm.Handle;
import org.springframework.asm.Label;
import org.springframework.asm.MethodVisitor;
import org.springframework.asm.Opcodes;
import org.springframework.asm.SpringAsmInfo;
import org.springframework.asm.Type;

/**
 * Finds where a method touches a field of another object than {@code this} or one that it has just made. It follows the
 * operand stack, and knows of each slot only whether it certainly holds such an object of the method's own.
 */
final class ForeignAccess extends MethodVisitor implements Opcodes {

    private record Stack(int height, BitSet own) {}

    private final BiConsumer<String, String> found;
    private final BitSet ownVariables = new BitSet();
    private final BitSet otherVariables = new BitSet();
    private final Map<Label, Stack> atLabels = new HashMap<>();
    private final BitSet own = new BitSet();
    private int height;
    private boolean reachable = true;

    /** Hands the class and the name of each such field to {@code found}, and all instructions on to {@code next}. */
    ForeignAccess(int access, String descriptor, MethodVisitor next, BiConsumer<String, String> found) {
        super(SpringAsmInfo.ASM_VERSION, next);
        this.found = found;
        int self = (access & ACC_STATIC) == 0 ? 1 : 0;
        ownVariables.set(0, self);
        otherVariables.set(self, self + argumentSlots(descriptor));
    }

    private static int argumentSlots(String descriptor) {
        return (Type.getArgumentsAndReturnSizes(descriptor) >> 2) - 1;
    }

    private void grow(int slots) {
        height = Math.max(0, height + slots);
        own.clear(height, Math.max(height, own.length()));
    }

    private void push(boolean isOwn) {
        own.set(height++, isOwn);
    }

    private boolean pop() {
        boolean top = height > 0 && own.get(height - 1);
        grow(-1);
        return top;
    }

    /** Copies the top slots to a place that lies {@code under} further slots down. */
    private void duplicate(int slots, int under) {
        int from = Math.max(0, height - slots - under);
        BitSet moved = own.get(from, height);
        grow(from - height);
        for (int i = 0; i < 2 * slots + under; i++) {
            push(moved.get(i < slots ? under + i : i - slots));
        }
    }

    private void jumpTo(Label label) {
        BitSet certain = (BitSet) own.clone();
        Stack known = atLabels.get(label);
        if (known != null) {
            certain.and(known.own());
        }
        atLabels.put(label, new Stack(height, certain));
    }

    private void branch(Label fallback, Label[] cases) {
        grow(-1);
        jumpTo(fallback);
        for (Label label : cases) {
            jumpTo(label);
        }
        reachable = false;
    }

    /** What an instruction on numbers or arrays adds to the stack's height. A long or a double takes two slots. */
    private static int effectOf(int opcode) {
        if ((opcode >= IADD && opcode <= DREM) || (opcode >= IAND && opcode <= LXOR)) {
            return opcode % 2 == 0 ? -1 : -2;
        }
        return switch (opcode) {
            case LCONST_0, LCONST_1, DCONST_0, DCONST_1 -> 2;
            case I2L, I2D, F2L, F2D -> 1;
            case NOP, LALOAD, DALOAD, INEG, LNEG, FNEG, DNEG, I2F, L2D, F2I, D2L, I2B, I2C, I2S, ARRAYLENGTH -> 0;
            case POP2 -> -2;
            case IASTORE, FASTORE, AASTORE, BASTORE, CASTORE, SASTORE, LCMP, DCMPL, DCMPG -> -3;
            case LASTORE, DASTORE -> -4;
            default -> opcode <= FCONST_2 ? 1 : -1;
        };
    }

    @Override
    public void visitInsn(int opcode) {
        super.visitInsn(opcode);
        if (opcode >= DUP && opcode <= DUP2_X2) {
            duplicate(1 + (opcode - DUP) / 3, (opcode - DUP) % 3);
        } else if (opcode == SWAP) {
            duplicate(1, 1);
            pop();
        } else if ((opcode >= IRETURN && opcode <= RETURN) || opcode == ATHROW) {
            reachable = false;
        } else {
            grow(effectOf(opcode));
        }
    }

    @Override
    public void visitIntInsn(int opcode, int operand) {
        super.visitIntInsn(opcode, operand);
        grow(opcode == NEWARRAY ? 0 : 1);
    }

    @Override
    public void visitLdcInsn(Object value) {
        super.visitLdcInsn(value);
        grow(value instanceof Long || value instanceof Double ? 2 : 1);
    }

    @Override
    public void visitVarInsn(int opcode, int variable) {
        super.visitVarInsn(opcode, variable);
        switch (opcode) {
            case ALOAD -> push(ownVariables.get(variable) && !otherVariables.get(variable));
            case ASTORE -> (pop() ? ownVariables : otherVariables).set(variable);
            case LLOAD, DLOAD -> grow(2);
            case LSTORE, DSTORE -> grow(-2);
            default -> grow(opcode < ISTORE ? 1 : -1);
        }
    }

    @Override
    public void visitTypeInsn(int opcode, String type) {
        super.visitTypeInsn(opcode, type);
        if (opcode == NEW) {
            push(true);
        } else if (opcode == INSTANCEOF) {
            pop();
            push(false);
        }
    }

    @Override
    public void visitFieldInsn(int opcode, String owner, String name, String descriptor) {
        super.visitFieldInsn(opcode, owner, name, descriptor);
        int size = Type.getType(descriptor).getSize();
        boolean reads = opcode == GETFIELD || opcode == GETSTATIC;
        grow(reads ? 0 : -size);
        if ((opcode == GETFIELD || opcode == PUTFIELD) && !pop()) {
            found.accept(owner, name);
        }
        grow(reads ? size : 0);
    }

    @Override
    public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean isInterface) {
        super.visitMethodInsn(opcode, owner, name, descriptor, isInterface);
        call(descriptor, opcode == INVOKESTATIC ? 0 : 1);
    }

    @Override
    public void visitInvokeDynamicInsn(String name, String descriptor, Handle bootstrap, Object... arguments) {
        super.visitInvokeDynamicInsn(name, descriptor, bootstrap, arguments);
        call(descriptor, 0);
    }

    private void call(String descriptor, int receivers) {
        grow(-argumentSlots(descriptor) - receivers);
        grow(Type.getReturnType(descriptor).getSize());
    }

    @Override
    public void visitMultiANewArrayInsn(String descriptor, int dimensions) {
        super.visitMultiANewArrayInsn(descriptor, dimensions);
        grow(1 - dimensions);
    }

    @Override
    public void visitJumpInsn(int opcode, Label label) {
        super.visitJumpInsn(opcode, label);
        grow(opcode == GOTO ? 0 : opcode >= IF_ICMPEQ && opcode <= IF_ACMPNE ? -2 : -1);
        jumpTo(label);
        reachable = opcode != GOTO;
    }

    @Override
    public void visitTableSwitchInsn(int min, int max, Label fallback, Label... cases) {
        super.visitTableSwitchInsn(min, max, fallback, cases);
        branch(fallback, cases);
    }

    @Override
    public void visitLookupSwitchInsn(Label fallback, int[] keys, Label[] cases) {
        super.visitLookupSwitchInsn(fallback, keys, cases);
        branch(fallback, cases);
    }

    @Override
    public void visitTryCatchBlock(Label start, Label end, Label handler, @Nullable String type) {
        atLabels.put(handler, new Stack(1, new BitSet()));
    }

    @Override
    public void visitLabel(Label label) {
        if (reachable) {
            jumpTo(label);
        }
        Stack stack = atLabels.get(label);
        own.clear();
        height = 0;
        if (stack != null) {
            own.or(stack.own());
            height = stack.height();
        }
        // The end of a try block may be marked where no instruction leads.
        reachable = stack != null;
    }
}
