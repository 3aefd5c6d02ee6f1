package dev.precept.tracker.web;

import dev.precept.tracker.domain.User;
import dev.precept.tracker.domain.Users;
import jakarta.servlet.http.HttpSession;
import java.util.List;
import java.util.Objects;
import org.springframework.stereotype.Controller;
import org.springframework.ui.Model;
import org.springframework.web.bind.annotation.ControllerAdvice;
import org.springframework.web.bind.annotation.ModelAttribute;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;

/** There is no login. Visitors say who they are, and every page gets that user as {@code me}. */
@Controller
@ControllerAdvice(basePackageClasses = CurrentUser.class)
class CurrentUser {

    private static final String KEY = "user";

    private final Users users;

    CurrentUser(Users users) {
        this.users = users;
    }

    @ModelAttribute
    void addTo(Model model, HttpSession session) {
        List<User> team = users.findByOrderByName();
        model.addAttribute("team", team);
        model.addAttribute(
                "me",
                team.stream()
                        .filter(user -> Objects.equals(user.getId(), session.getAttribute(KEY)))
                        .findAny()
                        .orElse(team.get(0)));
    }

    @PostMapping("/me")
    String become(@RequestParam long user, HttpSession session) {
        session.setAttribute(KEY, user);
        return "redirect:/mine";
    }
}
