package dev.precept.boot.shop;

public record Secret(String text) {}
