package dev.precept.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What one command printed, and its exit code. */
record Run(int code, String out, String err) {
    static Run of(Map<String, String> environment, List<String> args) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int code = PreceptConsole.standalone(environment)
                .run(new PrintWriter(out), new PrintWriter(err), args.toArray(String[]::new));
        return new Run(code, out.toString().replace("\r", ""), err.toString().replace("\r", ""));
    }

    /** Runs a command, given as words with spaces between them, with flags and further arguments. */
    static Run of(String command, List<String> flags, String... more) {
        return of(
                Map.of(),
                Stream.of(Stream.of(command.split(" ")), flags.stream(), Stream.of(more))
                        .flatMap(part -> part)
                        .toList());
    }

    /** The output of a command that must succeed. */
    String ok() {
        assertThat(code).as(err).isZero();
        return out;
    }

    /** The message of a command that must fail, without a stack trace. */
    String failed(int expected) {
        assertThat(code).as(err).isEqualTo(expected);
        assertThat(err).doesNotContain("\tat ", "Exception");
        return err;
    }
}
