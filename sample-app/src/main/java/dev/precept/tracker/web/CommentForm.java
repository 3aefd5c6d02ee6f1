package dev.precept.tracker.web;

import dev.precept.comments.Comment;
import dev.precept.comments.Comments;
import dev.precept.tracker.domain.Tracker;
import dev.precept.tracker.domain.User;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.ModelAttribute;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.servlet.mvc.support.RedirectAttributes;

/** Exists only while the comments module is switched on. */
@Controller
@ConditionalOnBooleanProperty("comments.enabled")
class CommentForm {

    private final Tracker tracker;
    private final Comments comments;

    CommentForm(Tracker tracker, Comments comments) {
        this.tracker = tracker;
        this.comments = comments;
    }

    @PostMapping("/bugs/{id}/comments")
    String add(
            @PathVariable long id,
            @ModelAttribute(name = "me", binding = false) User me,
            @RequestParam String text,
            RedirectAttributes next) {
        if (text.isBlank() || text.length() > Comment.MAX_LENGTH || text.contains("\0")) {
            next.addFlashAttribute("draft", text)
                    .addFlashAttribute(
                            "commentError", "Write from 1 to " + Comment.MAX_LENGTH + " characters of text.");
        } else {
            comments.save(new Comment(tracker.find(id), me, text.strip()));
        }
        return "redirect:/bugs/" + id + "#comments";
    }
}
